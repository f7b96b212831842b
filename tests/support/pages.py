"""Pages run in process, as Streamlit's own test harness runs them."""

import html
import json
import logging
import re
import runpy
from functools import cache

from streamlit.testing.v1 import AppTest

from tests.support.browser import ROOT
from valuation.files import links
from valuation.web import failures
from valuation.web.shell.routes import MENU, script_of

VALUING = [slug for slug in MENU if slug != "practice"]


class Failures(logging.Handler):
    """The errors that pages keep from a visitor."""

    def __init__(self):
        super().__init__()
        self.caught = []

    def emit(self, record):
        self.caught.append(record.exc_info[1])


FAILURES = Failures()
failures.log.addHandler(FAILURES)


@cache
def page_named(slug):
    return runpy.run_path(str(ROOT / script_of(slug)))["PAGE"]


def open_page(slug, document=None, **params):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if slug != "home":
        app.switch_page(script_of(slug))
    if document is not None:
        params["case"] = links.encode({"format": 1, "kind": "firm"} | document)
    app.query_params.update(params)
    return sound(app.run())


def open_section(app, slug, name):
    case_of(app, slug).set("section", name)
    return sound(app.run())


def open_fold(app, name):
    app.session_state[f"fold_{name}"] = True
    return sound(app.run())


def _components(app, name):
    parts = (each.proto for each in app.get("bidi_component"))
    return [
        json.loads(part.json or part.bytes) for part in parts if part.component_name == f"wacc_lab_{name}"
    ]


def panels(app):
    """Each place for a chart, as the browser gets it: see valuation/web/display/charts.py."""
    return [panel for group in _components(app, "charts") for panel in group["panels"]]


def charts(app):
    """The charts of the case itself, by title. Each mark is a list in the order of chart.py's fields."""
    return {panel["base"]["title"]: panel["base"] for panel in panels(app) if panel.get("stands")}


def slider(app):
    (data,) = _components(app, "slider")
    return data


def figures_in(markup):
    pairs = re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", markup)
    return {html.unescape(label): html.unescape(text) for label, text in pairs}


def _headline(app):
    return next((each.proto.body for each in app.get("html") if 'class="headline"' in each.proto.body), "")


def headline(app):
    """The headline's figures by label; empty while it shows none."""
    figures = figures_in(_headline(app))
    return figures if set(figures.values()) - {"—"} else {}


def verdict(app):
    """The tone and the words beside the headline."""
    found = re.search(r'<p class="verdict (\w+)">(.*?)</p>', _headline(app))
    return found and (found[1], html.unescape(found[2]))


def words(app):
    """All the text on a page, that of its charts included."""
    kinds = ("markdown", "caption", "error", "warning", "info", "success", "header", "subheader")
    shown = [each.value for kind in kinds for each in app.get(kind)]
    shown = [re.sub(r"\\(\W)|\u2060", lambda found: found[1] or "", text) for text in shown]
    pieces = [
        re.sub("<style.*</style>|<[^>]+>", " ", each.proto.body, flags=re.S) for each in app.get("html")
    ]
    return "\n".join([*shown, *map(html.unescape, pieces), *(panel.get("alt", "") for panel in panels(app))])


def sound(app):
    """The app, once it is seen to have met no error of its own and to show no raw Python."""
    caught, FAILURES.caught = FAILURES.caught, []
    if caught:
        raise caught[0]
    assert not app.exception, [(each.value, each.stack_trace[-6:]) for each in app.exception]
    assert not re.findall(r"\b(?:nan|NaN|inf|None)\b(?! copies)|np\.float", words(app))
    return app


def type_in(app, **boxes):
    for key, text in boxes.items():
        sound(app.text_input(key).set_value(text).run())
    return app


def case_of(app, slug):
    return app.session_state[f"case:{slug}"]


def link_of(app):
    code = app.query_params["case"]
    return code if isinstance(code, str) else code[0]
