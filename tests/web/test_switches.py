"""Changing how an input is stated must never change it unseen."""

import pytest

from tests.support.pages import open_page, words
from valuation.files.forecast import open_book, recognise
from valuation.web.forms.case import Case
from valuation.web.shell.page import page_named
from valuation.web.your_firm.examples import FIVE_INPUTS
from valuation.web.your_firm.importer import _apply


def case_of(*edits, **changes):
    case = Case(page_named("your_firm"))
    case.load(FIVE_INPUTS | changes)
    for key, cell in edits:
        case.evaluate()
        case.set(key, cell)
    case.evaluate()
    return case


def test_a_rate_by_year_starts_from_the_rate_as_it_now_is():
    case = case_of(("by_year", ["ku"]), ("by_year", []), ("ku", 0.14), ("by_year", ["ku"]))
    assert case.document["ku"] == [0.14] * 3


def test_a_column_gives_its_first_entry_says_so_and_comes_back_whole():
    case = case_of(("by_year", []), kd=[0.09, 0.08, 0.07])
    assert case.document["kd"] == 0.09
    assert "keeps its first entry" in case.notice
    assert case_of(("by_year", []), ("by_year", ["kd"]), kd=[0.09, 0.08, 0.07]).document["kd"] == [
        0.09,
        0.08,
        0.07,
    ]


def test_a_typed_schedule_survives_a_look_at_target_leverage():
    case = case_of(("financing", "leverage"), ("leverage", 0.1), ("financing", "debt"))
    assert case.document["debt"] == FIVE_INPUTS["debt"]
    assert "back to what it held before" in case.notice


def test_a_balance_left_out_does_not_become_zero_when_growth_is_added():
    case = case_of(("ending", "growth"), equity_interest={"rate": 0.08, "book_equity": [500, 500, 500]})
    assert case.document["equity_interest"]["book_equity"] == [500] * 4


def test_an_import_keeps_nothing_of_the_old_firm_but_its_rates():
    old = {
        "name": "Old",
        "cash": 9,
        "shares": 3,
        "tax_rules": {"opening_losses": 900},
        "kd": [0.07, 0.08, 0.09],
    }
    case = case_of(**old, equity_interest={"rate": 0.08, "book_equity": 5000})
    forecast = recognise(open_book(b"year,fcf,debt\n0,,100\n1,110,0\n"))
    _apply(case, forecast, {"debt": [100, 0], "terminal": None})
    result = case.evaluate().result
    assert result.firm_value[0] == pytest.approx((110 + 0.3 * 7) / 1.12)
    assert (result.per_share, result.warnings, case.document.get("name")) == (None, (), None)


def test_folded_inputs_that_move_the_figures_are_named():
    firm = FIVE_INPUTS | {"terminal": {"growth": 0.02, "fcf": 102}, "tax_rules": {"lag": 1}}
    assert "Also in force: First terminal FCF: 102; Tax is paid: A year later." in words(
        open_page("your_firm", firm)
    )


@pytest.mark.parametrize("section", ["theories", "pinned"])
def test_a_large_firms_share_keeps_its_decimals(section):
    firm = FIVE_INPUTS | {"fcf": [1.12e10], "debt": [0, 0], "shares": 4e10}
    shown = words(open_page("your_firm", firm | {"view": {"section": section, "pinned": firm}}))
    assert shown.count("0.2500") >= 3


def test_a_pin_that_is_no_firm_is_dropped():
    assert case_of(view={"pinned": {"fcf": 3}}).draft["pinned"] is None
