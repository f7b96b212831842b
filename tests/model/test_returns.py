import numpy as np
import pytest

from valuation import Scenario
from valuation.model.result import appraise
from valuation.model.returns import internal_rate


def test_each_column_has_its_one_rate_or_none():
    columns = {
        (-100, 10, 10, 110): 0.1,
        (100, -110, 0, 0): 0.1,
        (-100, 0, 0, 0.1): -0.9,
        (-100, 60, 40, 0): 0,
        (-100, 110, -100, 110): 0.1,  # three changes of sign, one root
        (-100, 230, -132, 0): np.nan,  # 10% and 20%
        (-100, 100, -100, 0): np.nan,
        (0, 1, 1, 1): np.nan,
        (0, 0, 0, 0): np.nan,
    }
    rates, several = internal_rate(np.array(list(columns), float).T, np.arange(4.0))
    assert rates == pytest.approx(list(columns.values()), abs=1e-12, nan_ok=True)
    assert np.flatnonzero(several).tolist() == [5]


def test_600_years_do_not_overflow():
    rates, _ = internal_rate(
        np.array([[-100, *[300] * 600], [-1e9, *[0] * 599, 1]], float).T, np.arange(601.0)
    )
    assert rates == pytest.approx([3, 1e-9 ** (1 / 600) - 1])


def test_the_reason_for_no_rate():
    valuation = appraise(Scenario(fcf=[230, -132], ku=0.15, investment=100))
    assert (valuation.result.irr, "several rates" in valuation.no_return["irr"]) == (None, True)


def test_a_firm_bought_at_its_value_returns_its_wacc_whatever_the_timing():
    firm = {"fcf": [50, 60, 70], "leverage": 0.4, "kd": 0.06, "tax_rate": 0.3, "wacc": {"rate": 0.1}}
    scenario = Scenario(**firm, terminal={"value": 800}, timing={"mid_period": True, "stub": 0.4})
    bought = appraise(scenario.replace(investment=appraise(scenario).result.firm_value[0]))
    assert bought.result.irr == pytest.approx(0.1, abs=1e-12)
    assert bought.no_return == {}


@pytest.mark.parametrize("rate", [1e9, 1e-9 - 1])
@pytest.mark.parametrize("opening", [[], [0]])
def test_a_lone_rate_is_found_however_far_out(rate, opening):
    """With v the discount factor of a month, the flows are those of (v/root − 1)(1 + v²)."""
    root = (1 + rate) ** (-1 / 12)
    flows = np.array([*opening, -1, 1 / root, -1, 1 / root])[:, None]
    (found,), several = internal_rate(flows, np.arange(len(flows)) / 12)
    assert (1 + found, several.any()) == (pytest.approx(1 + rate, rel=1e-6), False)
