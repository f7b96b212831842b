"""Brazil's interest on equity, against sums that can be done by hand."""

import numpy as np
import pytest

from valuation import Scenario
from valuation.analysis import brazil
from valuation.files.published import published
from valuation.model.result import appraise

PAPER = Scenario(**published()["dividends-ku-ku"].scenario)


def shares(**changes):
    year, parts = brazil.shares_of_profit(appraise(PAPER.replace(**changes)).solution)
    return year, [float(part[0]) for part in parts.values()]


def test_the_income_statement_and_the_cap():
    on_equity = {"rate": 0.08, "book_equity": 100, "legal_cap": True, "retained_earnings": [0, 14, 0, 0, 0]}
    valuation = appraise(PAPER.replace(ebit=[20, 22, 24, 26, 28], equity_interest=on_equity))
    cap, rows = brazil.cap_by_year(valuation), brazil.income_statement(valuation.solution)
    assert cap.paid == pytest.approx([0.455 * 8, 7, 0.455 * 16.8, 8, 8])
    assert cap.binds.tolist() == [True, True, True, False, False]
    assert [row[4, 0] for row in rows.values()] == pytest.approx([28, 2.4, 8, 17.6, 7.04, 10.56, 18.56, 3.2])
    assert brazil.cap_by_year(appraise(PAPER)) is None


def test_the_income_statement_starts_from_the_profit_that_drivers_give():
    firm = PAPER.replace(fcf=None, operations={"revenue": 500, "growth": [0] * 5, "margin": 0.1})
    assert brazil.income_statement(appraise(firm).solution)["tax"][0] == pytest.approx(0.4 * (50 - 12 - 8))


def gains(firm, *withheld):
    rows = brazil.income_statement(appraise(firm).solution)
    return brazil.gain_on(rows["equity_interest"], rows["saved"], *withheld)


@pytest.mark.parametrize(("regime", "gain"), [("2025", 0.19), ("2026", 0.165), ("2026_large", 0.231)])
def test_the_shareholders_gain(regime, gain):
    rates = brazil.REGIMES[regime]
    withheld = rates.withholding, rates.dividend_withholding
    assert brazil.shareholder_gain(rates.tax, *withheld) == pytest.approx(gain)
    assert gains(PAPER.replace(tax_rate=rates.tax), *withheld) == pytest.approx(8 * gain)


def test_interest_on_equity_that_saves_no_tax_only_costs_its_withholding():
    assert gains(PAPER.replace(ebit=1), 0.15, 0) == pytest.approx(-8 * 0.15)


def test_a_profit_is_shared_out_in_the_first_year_that_has_one():
    assert shares(ebit=100) == (1, pytest.approx([0.12, 0.32, 0.032, 0.528]))
    late = shares(ebit=[5, 100, 100, 100, 100], tax_rules={"carry_losses": False})
    assert late == (2, pytest.approx([0.096, 0.3296, 0.032, 0.5424]))


def test_interest_on_net_cash_is_profit_and_a_loss_has_no_shares():
    assert shares(ebit=88, debt=[-100, 0, 0, 0, 0, 0])[1] == pytest.approx([0, 0.368, 0.032, 0.6])
    assert np.isnan(shares(ebit=1)[1]).all()


def test_the_three_cases_of_earned_shields():
    assert brazil.shield_earned(np.array([50, 15, -5]), 20, 0.4) == pytest.approx([8, 6, 0])
