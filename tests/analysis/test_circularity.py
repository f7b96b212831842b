"""Figures are those of Vélez-Pareja and Tham (2005), or separately derived for its example."""

import numpy as np
import pytest

from tests.support.scenarios import valid_scenarios
from valuation import Scenario
from valuation.analysis.breakdown import parts_by_method, present_values, terminal_share, weights
from valuation.analysis.circularity import appendix_a, flows_today, iterate, ke_by_debt
from valuation.analysis.firms import Firms
from valuation.files.published import published
from valuation.model.result import appraise

PAPER = appraise(Scenario(**published()["circularity-ku"].scenario))


def cents(expected):
    return pytest.approx(expected, abs=0.00501)


def test_the_loop_from_a_wacc_of_zero():
    loop = iterate(PAPER.solution, "firm")
    first = loop.passes[0]
    assert first.firm[:, 0] == cents([840_649.45, 670_024.45, 474_274.45, 253_399.45])  # Table 7.
    assert 100 * first.debt_weight[:, 0] == cents([44.61, 36.38, 15.81, 14.80])  # Table 5.
    assert 100 * first.ke[:, 0] == cents([18.24, 17.33, 15.83, 15.78])  # Table 6.
    assert [each.firm[0, 0] for each in loop.passes[1:4]] == cents([602_189.69, 608_143.79, 607_973.80])
    assert loop.settled[0]
    assert loop.passes[-1].firm[:, 0] == cents([607_978.04, 514_457.73, 386_835.85, 221_433.06])  # Table 10.


def test_the_loop_from_a_ke_of_zero():
    loop = iterate(PAPER.solution, "equity")
    first = loop.passes[0]
    assert first.equity[:, 0] == cents([412_414.45, 400_339.45, 391_084.45, 213_169.45])  # Table 14.
    assert loop.settled[0]
    assert loop.passes[-1].equity[0, 0] == cents(232_978.04)  # Table 13.


def test_each_firm_of_a_batch_settles_or_diverges_on_its_own():
    # Each pass multiplies the error by −TS/((1 + WACC)·V) = −TS/FCF, which is 0, −0.04 and −4 here.
    firms = Firms.of([Scenario(fcf=[1], debt=[d, 0], ku=0.15, kd=0.1, tax_rate=0.4) for d in (0, 1, 100)])
    loop = iterate(firms.solution, "firm")
    assert loop.settled.tolist() == [True, True, False]
    assert 3 == loop.lengths[0] < loop.lengths[1] < loop.lengths[2]


@pytest.mark.parametrize("side", ["firm", "equity"])
def test_the_loop_and_the_present_values_follow_the_clock(side):
    firm = {"fcf": [100, 110, 120, 130], "debt": [400, 350, 300, 250, 200], "ku": 0.12, "kd": 0.07}
    firm |= {"tax_rate": 0.3, "debt_shield_rate": "kd", "terminal": {"multiple": 8, "ebitda": 180}}
    valuation = appraise(Scenario(**firm, timing={"stub": 0.25, "mid_period": True}))
    assert iterate(valuation.solution, side).passes[-1].firm[0, 0] == cents(1332.5533)
    flows, closing = flows_today(valuation, side)
    assert flows.sum() + closing + 400 * (side == "equity") == cents(1332.5533)
    assert appendix_a(valuation) is None


def test_the_present_value_of_each_flow():
    assert flows_today(PAPER, "firm")[0] == cents(
        [151_421.50, 153_403.90, 151_385.08, 151_767.56]
    )  # Table 11.
    assert flows_today(PAPER, "equity")[0] == cents([9_948.31, 6_428.52, 106_499.41, 110_101.80])  # Table 13.


def test_table_1():
    debt, equity, ke = ke_by_debt(1000, 0.151, 0.112)
    assert (debt[9], equity[9]) == (900, 100)
    assert 100 * ke == cents([15.10, 15.53, 16.08, 16.77, 17.70, 19.00, 20.95, 24.20, 30.70, 50.20])


def test_appendix_a_is_reproduced_and_corrected():
    found = appendix_a(PAPER)
    assert (found.by_wacc, found.by_apv) == cents((611_056.56, 608_862.22))  # Tables A4 and A6.
    assert found.implied_ku == pytest.approx(0.151326, abs=5e-7)
    assert found.consistent == cents(609_274.63)


def test_weights_and_present_values():
    weighed = weights(PAPER)
    assert 100 * weighed["debt_weight"] == cents([61.68, 47.38, 19.39, 16.94])  # Table 8.
    assert 100 * weighed["from_debt"] == cents([4.49, 3.45, 1.41, 1.23])
    assert 100 * weighed["from_equity"] == cents([8.19, 9.79, 12.93, 13.20])  # Table 9.
    assert present_values(PAPER)[0] == cents([151_421.50, 153_403.90, 151_385.08, 151_767.56])  # Table 11.


def test_the_terminal_share_of_a_level_perpetuity_is_a_discount_factor():
    firm = Scenario(fcf=[10] * 5, debt=0, ku=0.1, kd=0.05, tax_rate=0.3, terminal={"growth": 0})
    assert terminal_share(appraise(firm)) == pytest.approx(1.1**-5)
    assert terminal_share(PAPER) is None


def test_parts_and_weights_add_up_for_any_firm():
    for valuation in map(appraise, valid_scenarios(11, 80)):
        result = valuation.result
        for parts in parts_by_method(Firms.one(valuation)).values():
            assert sum(parts.values()) == pytest.approx(result.firm_value[0], rel=1e-8, abs=1e-8)
        wacc = sum(weights(valuation)[key] for key in ("from_debt", "from_equity"))
        defined = np.isfinite(wacc)
        assert wacc[defined] == pytest.approx(np.array(result.wacc, dtype=float)[defined], abs=1e-9)
