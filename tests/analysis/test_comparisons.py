"""Theories and tax systems, against their textbook forms."""

import numpy as np
import pytest

from valuation import Scenario, TaxSystem
from valuation.analysis import systems, theories
from valuation.analysis.firms import Firms
from valuation.files.published import published
from valuation.messages import Message
from valuation.model.result import appraise
from valuation.web.integrated_vs_classical.questions import EXAMPLE

PERPETUITY = appraise(Scenario(**published()["ke-shield-perpetuity"].scenario))
DIVIDENDS = Scenario(**published()["dividends-ku-ku"].scenario)
SYSTEM = TaxSystem(**EXAMPLE)


@pytest.mark.parametrize(("theory", "slope"), [("ku", 0.04), ("kd", 0.04 * 0.7)])
@pytest.mark.parametrize("plan", [{}, {"debt": [0, 0]}, {"debt": None, "leverage": 0.3}])
def test_ke_is_the_textbook_line_in_a_perpetuity(theory, slope, plan):
    curve = theories.ke_against_leverage(Firms.of([PERPETUITY.scenario.replace(**plan)]), theory, 0, 2)[0]
    assert curve.x.max() > 1.8
    assert curve.ke == pytest.approx(0.1 + slope * curve.x)


def test_the_present_case_lies_on_its_own_curve():
    curve = theories.ke_against_leverage(Firms.one(PERPETUITY), "ke", 0, 2 / 8.3273)[0]
    assert np.interp(2 / 8.3273, curve.x, curve.ke) == pytest.approx(0.11, abs=1e-6)


def test_ke_has_no_bound_as_debt_nears_vu():
    limit = theories.nearing_unlevered_value(PERPETUITY, ("ke",))
    curve = limit.curves["ke"]
    assert (limit.year, limit.present) == (1, pytest.approx(0.2))
    assert curve.ke == pytest.approx(0.1 + 0.04 * curve.x / (1 - curve.x))


def test_another_pair_of_theories_gives_the_papers_value_or_its_reason():
    assert theories.under(appraise(DIVIDENDS), "kd", "ke").result.firm_value[0] == pytest.approx(
        171.37, abs=0.005
    )
    assert isinstance(theories.under(appraise(DIVIDENDS.replace(tax_rules={"lag": 1})), "fernandez"), Message)


@pytest.mark.parametrize(("credit", "government"), [(0, 0.3 * 176), (1, 0.25 * 0.3 * 176)])
def test_cash_by_year_shares_out_all_the_ebit(credit, government):
    rows = systems.cash_by_year(SYSTEM.replace(credit=credit), 3)
    assert rows["government"] == pytest.approx(government * 1.035 ** np.arange(3))  # Tables 3 and 5.
    assert sum(rows[key] for key in ("reinvested", "dividends", "interest", "government")) == pytest.approx(
        rows["ebit"]
    )


def test_the_gain_under_integration_is_retention_times_the_classical_one():
    (retention, classical), (_, integrated) = (systems.gain_against_retention(SYSTEM, c) for c in (0, 1))
    assert classical[0] == pytest.approx(0.3)
    assert integrated == pytest.approx(retention * classical)


def test_a_tax_systems_ke_is_rubacks_line_when_debt_follows_the_assets():
    curve = systems.ke_against_leverage(SYSTEM.replace(debt_policy="constant_ratio"), 1)
    assert curve.x.max() == 2
    assert curve.ke == pytest.approx(0.12 + 0.04 * curve.x)


def test_chiles_credit_and_the_misprinted_gain():
    assert systems.chilean_credit(0.3) == pytest.approx(0.5)
    assert systems.gain_as_misprinted(SYSTEM) == pytest.approx(1 - 0.039 / 0.085)
