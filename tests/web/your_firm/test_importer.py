"""What an import keeps of the present case. The dialog itself is tested in the browser."""

import pytest

from valuation import Scenario
from valuation.web.your_firm.importer.merging import kept, merged, own_financing, own_inputs

MINE = {
    "name": "Acme",
    "fcf": [5, 6, 7],
    "debt": [9, 8, 7, 0],
    "ebit": [8, 8, 8],
    "ku": 0.12,
    "kd": [0.07, 0.08, 0.09],
    "tax_rate": 0.3,
    "tax_rules": {"lag": 1},
    "timing": {"mid_period": True},
    "cash": 9,
    "shares": 3,
    "bridge": {"claims": [{"name": "Minorities", "amount": 2}], "price": 4},
}


def after(imported, own=MINE):
    document = merged(imported, kept(own, imported))
    Scenario(**document)
    return document


def test_plain_flows_keep_everything_else():
    imported = {"fcf": [1, 2, 3], **own_financing(MINE, 3)}
    assert after(imported) == MINE | {"fcf": [1, 2, 3]}


def test_lists_of_another_length_do_not_fit():
    document = after({"fcf": [1, 2]})
    assert (document["kd"], "ebit" in document, own_financing(MINE, 2)) == (0.07, False, {})


def test_the_files_own_inputs_replace_their_whole_group():
    document = after({"fcf": [1, 2, 3], "wacc": {"rate": 0.09}, "bridge": {"debt": 5}})
    assert not document.keys() & {"ku", "timing", "cash"}
    assert (document["bridge"], document["shares"]) == ({"debt": 5, "price": 4}, 3)


def test_quarters_replace_a_yearly_timing():
    assert after({"fcf": [1, 2], "timing": {"per_year": 4}})["timing"] == {"per_year": 4}


@pytest.mark.parametrize(("book_equity", "stays"), [(50, True), ([50, 50, 50, 50], False)])
def test_interest_on_equity_stays_only_with_its_book_equity(book_equity, stays):
    own = MINE | {"equity_interest": {"rate": 0.08, "book_equity": book_equity}}
    assert ("equity_interest" in after({"fcf": [1, 2]}, own)) == stays


def test_a_wacc_keeps_the_weight_that_its_target_leverage_gave_it():
    own = own_inputs({"fcf": [5], "wacc": {"rate": 0.1}, "leverage": 0.3, "kd": 0.06, "tax_rate": 0.2}, MINE)
    assert after({"fcf": [1], "debt": [9, 0]}, own)["wacc"] == {"rate": 0.1, "weight": 0.3}


@pytest.mark.parametrize(("shares", "price"), [(3.1, 4), (900, None)])
def test_a_price_does_not_pass_to_another_share(shares, price):
    assert after({"fcf": [1], "shares": shares})["bridge"].get("price") == price


def test_the_examples_shares_are_nobodys():
    own = own_inputs(MINE | {"cash": 77}, example=MINE)
    assert (own["cash"], own["ku"], own.keys() & {"shares", "debt", "name"}) == (77, 0.12, set())
    assert own_inputs(MINE | {"fcf": [1]}, example=MINE)["shares"] == 3
