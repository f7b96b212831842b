"""Every page under seeded random edits, hostile ones included. SEEDS=40 runs a longer campaign."""

import os
import random
from contextlib import suppress

import pytest

from tests.support.pages import case_of, link_of, open_page, sound
from tests.support.scenarios import valid_scenarios
from valuation import InputError, value
from valuation.files import links
from valuation.web.forms.form import flatten
from valuation.web.shell.page import MENU, page_named

SEEDS = range(int(os.environ.get("SEEDS", "1")))
HOSTILE = [
    "",
    "0",
    "-5",
    "−100",
    "-99,99",
    "1e23",
    "1e-300",
    "1e400",
    "99999",
    "abc",
    "<b>",
    "1",
    "600",
    "100",
    "1.250",
]
ORDINARY = ["2", "3", "5", "8,5", "12.5", "30", "50"]
FOLDS = ["more_financing", "more_taxes", "more_details", "against", "files", "share", "demos", "examples"]
LEAVING = ("send", "carry_ku", "carry_ke", "open_importer", "present")
FIRM_PAGES = [slug for slug in MENU if page_named(slug).form.kind == "firm"]


def is_offered(widget, option):
    with suppress(KeyError):
        return widget.format_func(option) in widget.options


def edit(app, case, rng):
    """Make one edit and say what it was."""
    text = rng.choice(HOSTILE if rng.random() < 0.4 else ORDINARY)
    columns = [name for name in case.form.active(case.draft) if name.endswith("[]")]
    if (
        columns and rng.random() < 0.2
    ):  # The harness cannot type into a table, so the cell is set as it would be.
        name = rng.choice(columns)
        spec = case.form.fields[name[:-2]]
        case.draft[name][rng.randrange(spec.skip, case.form.sheet_of[spec.key].rows(case.draft))] = spec.read(
            text, "."
        )
        return name, text
    choosers = [*app.selectbox, *app.button_group, *app.multiselect]
    buttons = [each for each in app.button if each.key not in LEAVING and not each.disabled]
    widget = rng.choice(rng.choice([list(app.text_input), choosers, choosers, [*app.toggle, *buttons]]))
    if widget.type == "text_input":
        widget.set_value(text)
    elif widget.type == "button":
        widget.click()
    elif widget.type == "toggle":
        widget.set_value(not widget.value)
    else:
        name = next((key for key in case.form.fields if widget.key[:-3] == key.replace(".", "_")), widget.key)
        spec = case.form.fields.get(name)
        known = [
            *(spec.options if spec else ()),
            *case.page.sections,
            *range(1, 4),
            "en",
            "es",
            "pt",
            "point",
            "comma",
        ]
        known += ["ku", "growth", "leverage", "fcf_level", "tax_rate", "npv", "per_share"]
        offered = [each for each in known if is_offered(widget, each)]
        text = rng.sample(offered, rng.randrange(3)) if widget.type == "multiselect" else rng.choice(offered)
        widget.set_value(text)
    return widget.key, text


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("slug", MENU)
def test_no_edit_breaks_a_page_and_its_link_always_holds_the_case(slug, seed):
    rng, app = random.Random(f"{slug}{seed}"), open_page(slug)
    for _ in range(30):
        case = case_of(app, slug)
        if case.problems and rng.random() < 0.6:
            case.load_keeping_view(case.page.example)
        else:
            print(edit(app, case, rng))
        for fold in FOLDS:
            app.session_state[fold] = True
        sound(app.run())
        assert bool(case.problems) != bool(app.metric)
        if "case" in app.query_params:
            reopened = case.form.document(case.form.draft(links.decode(link_of(app))))
            assert reopened == case.document


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("slug", FIRM_PAGES)
def test_every_firm_page_shows_any_firm_whole(slug, seed):
    sections = list(page_named(slug).sections)
    for section, scenario in zip(sections * 2, valid_scenarios(seed + 100 * len(slug), 16), strict=False):
        app = open_page(slug, scenario.to_dict() | {"view": {"section": section, "simulation.draws": 200}})
        shown = case_of(app, slug).last_outcome.result
        assert shown.firm_value == pytest.approx(value(scenario).firm_value, rel=1e-12)
        assert (shown.npv, shown.per_share) == pytest.approx((value(scenario).npv, value(scenario).per_share))


@pytest.mark.parametrize("slug", MENU)
def test_a_forged_link_gives_a_case_or_our_own_error(slug):
    page, rng = page_named(slug), random.Random(slug)
    whole = page.form.document(page.form.draft(page.example))
    paths = [path for path, _ in flatten(whole)] + [*whole, "view", "terminal", "leverage", "ebit", "unknown"]
    junk = [
        None,
        "x",
        True,
        10**400,
        float("nan"),
        [],
        [[1]],
        [1] * 700,
        [None, "a"],
        {},
        {"a": {}},
        -1,
        "\ud800",
    ]
    refused = 0
    for _ in range(400):
        document = links.decode(links.encode(whole))
        group, _, last = rng.choice(paths).rpartition(".")
        (document[group] if group else document)[last] = rng.choice(junk)
        try:
            draft = page.form.draft(document)
            if not list(page.form.problems(draft)):
                page.evaluate(page.form.schema(**page.form.document(draft)))
        except InputError:
            refused += 1
    assert refused > 100


EXTREMES = {
    "one year of nothing": {"fcf": [0], "debt": [0, 0]},
    "600 years": {"fcf": [100] * 600, "leverage": 0.4, "terminal": {"growth": 0.01}},
    "huge": {"fcf": [1e24, 1e24], "debt": [1e24, 1e23, 0], "ku": 999, "shares": 1e-20, "investment": 1e24},
    "tiny": {"fcf": [1e-300, 1e-300], "debt": [1e-300, 0, 0], "ku": -0.9999, "kd": 0, "tax_rate": 0},
    "losses and net cash": {"fcf": [-50, -60], "debt": [-500, -5, 0], "ebit": [-9, 0], "investment": 0},
    "no equity at all": {"fcf": [110], "debt": [100, 0], "tax_rate": 0, "investment": 100},
}


@pytest.mark.parametrize("name", EXTREMES)
@pytest.mark.parametrize("slug", FIRM_PAGES)
def test_every_section_bears_an_extreme_firm(slug, name):
    view = {"check.wacc": 0.1, "check.weight": 0.3, "goal.value": 5, "simulation.draws": 50}
    app = open_page(slug, {"ku": 0.1, "kd": 0.05, "tax_rate": 0.3, "view": view} | EXTREMES[name])
    for section in page_named(slug).sections:
        assert sound(app.button_group("section_en").set_value(section).run()).metric
