"""Pages run in process, as Streamlit's own test harness runs them."""

import html
import json
import re

import plotly.graph_objects as go
import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.support.browser import ROOT
from valuation.files import links
from valuation.web.shell import frame
from valuation.web.shell.page import script_of

frame.PAUSE = 0  # No browser is drawing.


def open_page(slug, document=None, **params):
    st.set_option("client.showErrorDetails", "full")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if slug != "home":
        app.switch_page(script_of(slug))
    if document is not None:
        params["case"] = links.encode({"format": 1, "kind": "firm"} | document)
    app.query_params.update(params)
    return sound(app.run())


def words(app):
    """All the text on a page."""
    shown = [
        each.value for kind in ("markdown", "caption", "error", "warning", "info") for each in app.get(kind)
    ]
    shown += [f"{metric.label} {metric.value}" for metric in app.metric]
    shown = [re.sub(r"\\(\W)|\u2060", lambda found: found[1] or "", text) for text in shown]
    pieces = (each.proto.body for each in app.get("html") if "<script" not in each.proto.body)
    return "\n".join(
        shown
        + [html.unescape(re.sub("<style.*</style>|<[^>]+>", " ", piece, flags=re.S)) for piece in pieces]
    )


def sound(app):
    """The app, once it is seen to show no traceback and no raw Python."""
    assert not app.exception, [(each.value, each.stack_trace[-6:]) for each in app.exception]
    alts = [chart.proto.alt for chart in app.get("plotly_chart")]
    assert all(alts)
    assert not re.findall(r"\b(?:nan|NaN|inf|None)\b(?! copies)|np\.float", "\n".join([words(app), *alts]))
    return app


def validate_charts(app):
    """Plotly's own validation, which the pages skip for speed."""
    return [go.Figure(json.loads(chart.proto.spec)) for chart in app.get("plotly_chart")]


def headline(app):
    return {metric.label: metric.value for metric in reversed(app.metric)}


def type_in(app, **boxes):
    for key, text in boxes.items():
        sound(app.text_input(key).set_value(text).run())
    return app


def case_of(app, slug):
    return app.session_state[f"case:{slug}"]


def link_of(app):
    code = app.query_params["case"]
    return code if isinstance(code, str) else code[0]
