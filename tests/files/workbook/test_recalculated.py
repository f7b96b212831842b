"""LibreOffice recalculates workbooks after their inputs are changed, and must agree with the engine."""

import os
from functools import cache

import pytest

from tests.files.workbook.tools import (
    cells,
    edited,
    every_cell,
    figures,
    is_solved,
    load,
    mismatches,
    opened,
    pair,
    random_firm,
    random_tax_system,
    recalculate,
    result_or_none,
    retyped,
    same,
    status,
)
from tests.support.scenarios import tax_system
from valuation import Scenario, TaxSystem, value
from valuation.files.workbook import write_workbook
from valuation.locale import Localizer

export = cache(write_workbook)

FIRST_SEED = 19  # the twelve seeds from here happen to cover every option
SEEDS = int(os.environ.get("WORKBOOK_SEEDS", 12))
PAIRS = {f"firm {seed}": pair(random_firm, seed) for seed in range(FIRST_SEED, FIRST_SEED + SEEDS)}
PAIRS |= {f"tax system {seed}": pair(random_tax_system, seed) for seed in range(SEEDS // 6)}

PLAIN = Scenario(fcf=[40, 42, 44], debt=[80, 60, 30, 0], ku=0.14, kd=0.08, tax_rate=0.4)
GROWING = PLAIN.replace(debt=[80, 60, 30, 30], terminal={"growth": 0.02})
TARGETED = GROWING.replace(debt=None, leverage=0.4)
EARNED = PLAIN.replace(ebit=[50, 50, 50])
FROM_KE = TARGETED.replace(ku=None, first_year_ke=0.18)
SOLVED = TARGETED.replace(ebit=[-10, 20, 50])
SYSTEM = TaxSystem(**tax_system(credit=1))

# What is exported, what is then changed, and what the status line must say.
EDGES = {
    "no leverage": (TARGETED, {"leverage": 0, "debt_shield_rate": "ke"}, "All checks pass"),
    "no debt, trailing zeros": (
        PLAIN,
        {"fcf": [140, 0, 0], "debt": 0, "debt_shield_rate": "ke"},
        "All checks pass",
    ),
    "last flow zero under debt": (PLAIN, {"fcf": [90, 90, 0]}, "Caution: Equity is zero"),
    "bullet loan": (PLAIN, {"debt": [80, 80, 80, 0]}, "Caution: Equity is zero"),
    "growth at Kd, unused": (GROWING, {"terminal": {"growth": 0.08}}, "All checks pass"),
    "growth at Ku": (GROWING, {"terminal": {"growth": 0.14}}, "NO RESULT: Growth is not below Ku"),
    "growth above Kd": (
        GROWING,
        {"terminal": {"growth": 0.09}, "debt_shield_rate": "kd"},
        "NO RESULT: Growth is not below Kd",
    ),
    "growth above Ke": (
        GROWING,
        {"terminal": {"growth": 0.1}, "kd": 0.3, "debt": [600] * 4, "debt_shield_rate": "ke"},
        "NO RESULT: Growth is not below Ke",
    ),
    "no base for Ke": (
        PLAIN,
        {"debt": [80, 80, 80, 0], "debt_shield_rate": "ke"},
        "NO RESULT: Debt is not below",
    ),
    "unearned": (EARNED, {"ebit": [1, 50, 50], "debt_shield_rate": "fernandez"}, "NO RESULT: Fernández"),
    "late": (PLAIN.replace(tax_rules={"lag": 1}), {"debt_shield_rate": "fernandez"}, "NO RESULT: Fernández"),
    "no such debt": (
        TARGETED,
        {"leverage": 0.9, "terminal": {"growth": 0.07}, "debt_shield_rate": "kd"},
        "NO RESULT: No debt meets",
    ),
    "system outgrows Kd": (SYSTEM, {"retention": 0.6}, "NO RESULT: Growth is not below"),
    "system with no debt": (SYSTEM, {"retention": 0.6, "debt": 0}, "All checks pass"),
}

# Entries that no scenario could hold, or that leave a solved row behind.
ENTRIES = {
    "debt left": (PLAIN, {"debt": [80, 60, 30, 5]}, "NO RESULT: Debt is left"),
    "empty rate": (PLAIN, {"ku": None}, "NO RESULT: “Unlevered cost, Ku”"),
    "text for a flow": (PLAIN, {"fcf": [40, "n/a", 44]}, "NO RESULT: “Free cash flow, FCF”"),
    "unknown theory": (PLAIN, {"debt_shield_rate": "mine"}, "NO RESULT: “Theory of the debt shield”"),
    "stale debt": (SOLVED, {"ku": 0.1401}, "DO NOT RELY: The debt solved at export is stale"),
    "stale Ku": (FROM_KE, {"kd": 0.0801}, "DO NOT RELY: The Ku solved at export is stale"),
}
RATES = {"WACC": "by_fcf_wacc", "Cost of equity, Ke": "by_cfe"}


class Awkward(Localizer):
    """A translation that is longer, and full of what needs quoting."""

    def translate(self, template, count=None):
        return f'{template} d\'"é": 100%'


UNTOUCHED = {name: write_workbook(first) for name, (first, _) in list(PAIRS.items())[3::8]}
UNTOUCHED |= {
    "solved": write_workbook(SOLVED.replace(ku=None, first_year_ke=0.18)),
    "system": write_workbook(SYSTEM),
    "undefined": write_workbook(PLAIN.replace(fcf=[90, 90, 0])),
    "translated": write_workbook(TARGETED.replace(name="=1+1", labels=["=A1", "+1", "-2", "@x"]), Awkward()),
}


def changed(first, second):
    book = retyped(opened(export(first)), second)
    if is_solved(second):
        for cell, debt in zip(cells(book, "in_debt"), value(second).debt, strict=True):
            cell.value = debt
    return book


def corrupted(label):
    book = opened(export(PLAIN))
    (row,) = [row for row in book["Valuation"].iter_rows() if row[0].value == label]
    row[5].value += "+0.0001"
    return book


# Debt that has no solution cannot be typed in, so such a pair has nothing to compare.
COMPARABLE = {name: both for name, both in PAIRS.items() if not is_solved(both[1]) or result_or_none(both[1])}


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    books = {name: changed(*both) for name, both in COMPARABLE.items()}
    books |= {name: changed(case, case.replace(**changes)) for name, (case, changes, _) in EDGES.items()}
    books |= {name: edited(opened(export(case)), **entries) for name, (case, entries, _) in ENTRIES.items()}
    books |= {("untouched", name): opened(data) for name, data in UNTOUCHED.items()}
    books |= {label: corrupted(label) for label in RATES}
    return recalculate(books, tmp_path_factory.mktemp("workbooks"))


def errors(book):
    return [f"{cell.parent.title}!{cell.coordinate}" for cell in every_cell(book) if cell.data_type == "e"]


@pytest.mark.parametrize("name", COMPARABLE)
def test_changed_inputs_give_the_engines_results(calculated, name):
    first, second = COMPARABLE[name]
    assert mismatches(calculated[name], second) == []
    assert mismatches(calculated[name], first), "the comparison must notice that the inputs changed"


def test_the_seeded_mix_has_every_option():
    firms = [
        second for _, second in COMPARABLE.values() if isinstance(second, Scenario) and result_or_none(second)
    ]
    equity = [firm.equity_interest for firm in firms if firm.equity_interest]
    assert len({firm.debt_shield_rate for firm in firms}) == 5
    assert len({each.shield_rate for each in equity}) == 3
    assert {each.legal_cap for each in equity} == {True, False}
    assert {firm.tax_rules.lag for firm in firms} == {0, 1}
    assert {firm.tax_rules.carry_losses for firm in firms if firm.ebit} == {True, False}
    assert len({firm.terminal and tuple(firm.terminal.to_dict()) for firm in firms}) == 4
    assert {is_solved(firm) for firm in firms if firm.leverage is not None} == {True, False}


@pytest.mark.parametrize("name", EDGES)
def test_the_sheet_ends_where_the_model_ends(calculated, name):
    case, changes, said = EDGES[name]
    assert status(calculated[name]).startswith(said)
    assert mismatches(calculated[name], case.replace(**changes)) == []
    assert said.startswith("NO RESULT") or errors(calculated[name]) == []


@pytest.mark.parametrize("name", ENTRIES)
def test_a_bad_entry_or_a_stale_row_is_announced(calculated, name):
    said = ENTRIES[name][2]
    assert status(calculated[name]).startswith(said)
    assert (figures(calculated[name], "out_by_apv") == [None]) == said.startswith("NO RESULT")


@pytest.mark.parametrize("label", RATES)
def test_a_corrupted_rate_moves_its_method_and_fails_the_check(calculated, label):
    book, right = calculated[label], value(PLAIN).firm_value[0]
    assert status(book).startswith("DO NOT RELY: The four methods disagree")
    assert figures(book, "out_by_apv") == pytest.approx([right], rel=1e-12)
    assert abs(figures(book, f"out_{RATES[label]}")[0] - right) > 1e-4
    assert figures(book, "out_largest_difference")[0] > 1e-4


@pytest.mark.parametrize("name", UNTOUCHED)
def test_stored_values_are_those_that_libreoffice_calculates(calculated, name):
    def by_place(book):
        return {(cell.parent.title, cell.coordinate): cell.value for cell in every_cell(book)}

    again = calculated["untouched", name]
    stored, fresh = by_place(load(UNTOUCHED[name])), by_place(again)
    assert stored.keys() == fresh.keys()
    assert [(at, stored[at], fresh[at]) for at in stored if not same(stored[at], fresh[at])] == []
    assert errors(again) == []
