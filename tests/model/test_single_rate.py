"""At its target leverage, a firm that starts from a WACC is worth what an analyst's spreadsheet says."""

import itertools
import random

import pytest

from valuation import Scenario, value
from valuation.model.result import appraise

TIMINGS = list(itertools.product([1, 2, 4, 12], [False, True], [1, 0.3], [True, False]))


def spreadsheet(flows, wacc, terminal, per_year, mid_period, stub, prorate):
    """Each flow over (1 + WACC)^time. Growth is discounted with the last flow, and a sale from the end."""
    ends = [(stub + t) / per_year for t in range(len(flows))]
    times = [ends[0] / 2, *(end - 0.5 / per_year for end in ends[1:])] if mid_period else ends
    counted = [flows[0] * (stub if prorate else 1), *flows[1:]]
    total = sum(flow / (1 + wacc) ** time for flow, time in zip(counted, times, strict=True))
    if "growth" in terminal:
        grown, discounted = ((1 + rate) ** (1 / per_year) for rate in (terminal["growth"], wacc))
        return total + terminal.get("fcf", flows[-1] * grown) / (discounted - grown) / (1 + wacc) ** times[-1]
    sale = terminal.get("value", terminal.get("multiple", 0) * terminal.get("ebitda", 0))
    return total + sale / (1 + wacc) ** ends[-1]


@pytest.mark.parametrize(
    "terminal",
    [{}, {"growth": 0.025}, {"growth": 0.01, "fcf": 90}, {"value": 900}, {"multiple": 8, "ebitda": 150}],
    ids=lambda terminal: "+".join(terminal) or "none",
)
def test_every_timing_ties(terminal):
    rng = random.Random(1)
    for timing in TIMINGS:
        flows = [rng.uniform(20, 150) for _ in range(rng.randint(2, 8))]
        weight, kd, tax, beta = (rng.uniform(*r) for r in ((0, 0.7), (0.04, 0.09), (0, 0.4), (0.8, 2)))
        wacc = (0.04 + beta * 0.05 + 0.01) * (1 - weight) + kd * (1 - tax) * weight
        firm = {"fcf": flows, "leverage": weight, "kd": kd, "tax_rate": tax, "terminal": terminal or None}
        firm["timing"] = dict(zip(("per_year", "mid_period", "stub", "prorate"), timing, strict=True))
        for stated in ({"rate": wacc}, {"beta": beta, "market_premium": 0.05, "extra_premium": 0.01}):
            result = value(Scenario(**firm, wacc=stated, risk_free=0.04))
            assert result.firm_value[0] == pytest.approx(
                spreadsheet(flows, wacc, terminal, *timing), rel=1e-12
            )
            assert result.wacc == pytest.approx([wacc] * len(flows), rel=1e-10)


def test_a_betas_ke_comes_back_at_the_same_leverage():
    """Unlevering with a debt beta of 0 and then valuing at the real Kd would give 9.29%."""
    firm = {"fcf": [100] * 3, "leverage": 0.225, "kd": 0.065, "tax_rate": 0.25, "terminal": {"growth": 0.02}}
    scenario = Scenario(**firm, wacc={"beta": 1.15, "market_premium": 0.05}, risk_free=0.042)
    assert value(scenario).ke == pytest.approx([0.0995] * 3)
    short = appraise(scenario.replace(timing={"stub": 0.1}))
    assert (short.build_up.ke, short.build_up.ku) == pytest.approx((0.0995, 0.775 * 0.0995 + 0.225 * 0.065))
    assert short.result.ku[1] == pytest.approx(short.build_up.ku) != short.result.ku[0]


def test_another_theory_holds_ku():
    scenario = Scenario(fcf=[100] * 3, leverage=0.3, kd=0.06, tax_rate=0.25, wacc={"rate": 0.1})
    result = value(scenario.replace(debt_shield_rate="kd"))
    assert result.ku == pytest.approx([0.1 + 0.25 * 0.06 * 0.3] * 3)
    assert result.wacc[0] < 0.1


@pytest.mark.parametrize("timing", [None, {"mid_period": True}, {"mid_period": True, "stub": 0.4}])
def test_growth_and_its_implied_multiple_give_one_value_and_imply_each_other(timing):
    firm = Scenario(
        fcf=[90, 100, 110], leverage=0.3, kd=0.06, tax_rate=0.25, wacc={"rate": 0.1}, timing=timing
    )
    growing = value(firm.replace(terminal={"growth": 0.02, "ebitda": 200}))
    sold = value(firm.replace(terminal={"multiple": growing.implied_multiple, "ebitda": 200}))
    assert (sold.firm_value[0], sold.implied_growth) == pytest.approx((growing.firm_value[0], 0.02))
    assert (growing.implied_growth, sold.implied_multiple) == (None, None)


@pytest.mark.parametrize(
    "stated", [{"fcf": [75]}, {"operations": {"revenue": 500, "growth": [0], "margin": 0.2}}]
)
def test_nothing_after_the_forecast_is_built_on_a_prorated_flow(stated):
    firm = Scenario(**stated, ku=0.1, tax_rate=0.25, timing={"stub": 0.2})
    assert value(firm.replace(terminal={"growth": 0})).firm_value[0] == pytest.approx((15 + 750) / 1.1**0.2)
    assert value(firm.replace(terminal={"value": 750})).implied_growth == pytest.approx(0)
