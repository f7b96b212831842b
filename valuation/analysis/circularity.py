"""The WACC circularity of Vélez-Pareja and Tham (2005), solved their way: by going round until it settles.

This is a lesson and a cross-check. Reported results always come from the closed form.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from valuation.analysis.shortcuts import equity_by_perpetuity_formula
from valuation.model.engine.arrays import Array, discount, ratio
from valuation.model.engine.claims import NO_PREMIUM, cost_of_equity
from valuation.model.engine.methods import average_costs, total_premium
from valuation.model.engine.roots import nearest_root
from valuation.model.result import Valuation, appraise

Side = Literal["firm", "equity"]

MOST_PASSES = 40
SETTLED = 1e-9


@dataclass(frozen=True)
class Pass:
    """One trip round the loop, for years 1..N. Values and weights are those at each year's start."""

    rate: Array
    """What the flows were discounted at: WACC on the firm's side, Ke on the equity's."""
    firm: Array
    equity: Array
    debt_weight: Array
    ke: Array
    wacc: Array


@dataclass(frozen=True)
class Iteration:
    passes: tuple[Pass, ...]
    settled: bool


def iterate(valuation: Valuation, side: Side) -> Iteration:
    """Start at a rate of zero, discount, reweight, repeat.

    A perpetuity has no value at a rate of zero, so the value at date N is taken from the closed form,
    as are the debt and the shields' risk premium.
    """
    claims, flows, n = valuation.solution.claims, valuation.solution.flows, valuation.scenario.years
    ku, kd, debt = claims.horizon.ku[:n], claims.horizon.kd[:n], claims.debt[:n]
    premium = total_premium(claims)[:n]
    passes: list[Pass] = []
    rate = np.zeros((n, 1))
    with np.errstate(all="ignore"):
        while len(passes) < MOST_PASSES:
            if side == "firm":
                firm = discount(flows.fcf[:n], rate, claims.firm[n], None)[:n]
            else:
                firm = discount(flows.cfe[:n], rate, claims.firm[n] - claims.debt[n], None)[:n] + debt
            if not np.isfinite(firm).all():
                break
            ke = cost_of_equity(ku, kd, debt, premium, firm - debt)
            wacc, _ = average_costs(ku, premium, flows.shields[:n], firm)
            passes.append(
                Pass(*(row[:, 0] for row in (rate, firm, firm - debt, ratio(debt, firm), ke, wacc)))
            )
            if len(passes) > 1 and np.allclose(passes[-1].firm, passes[-2].firm, rtol=SETTLED, atol=0):
                # A loop can also stall where equity is nil and Ke infinite, which is no valuation.
                return Iteration(tuple(passes), bool(np.allclose(firm, claims.firm[:n], rtol=1e-6)))
            rate = wacc if side == "firm" else ke
    return Iteration(tuple(passes), False)


def ke_by_debt(firm: float, ku: float, kd: float) -> tuple[Array, Array, Array]:
    """Table 1: debt, equity and Ke as debt goes from none to nine tenths of a firm of fixed value."""
    debt = firm * np.arange(10) / 10
    return debt, firm - debt, cost_of_equity(np.array(ku), np.array(kd), debt, NO_PREMIUM[0], firm - debt)


@dataclass(frozen=True)
class AppendixA:
    """How the paper's appendix arrives at two values for one firm."""

    first_ke: float
    implied_ku: float
    by_wacc: float
    by_apv: float
    consistent: float


def appendix_a(valuation: Valuation) -> AppendixA | None:
    """Repeat the appendix's steps; None where they lead nowhere. Raises `InputError` if Kd cannot apply.

    It keeps the main example's first-year Ke as printed, to four places, relevers later years by the
    perpetuity formula, and takes Ku from the first year's weights (eq. 6).
    """
    result = valuation.result
    case = valuation.scenario.replace(debt_shield_rate="ku", first_year_ke=None, ku=result.ku)
    case = case.replace(leverage=None, debt=result.debt)
    if (ke := appraise(case).result.ke[0]) is None:
        return None
    ke = round(ke, 4)
    under_kd = appraise(case.replace(debt_shield_rate="kd"))
    debt, kd, cfe = result.debt[0], valuation.inputs.kd[0, 0], under_kd.result.cfe[0]

    def equity(ku: Array) -> Array:
        return (cfe + equity_by_perpetuity_formula(under_kd, ku[None])[1]) / (1 + ke)

    def gap(ku: Array) -> Array:
        at_ku = equity(ku)
        return np.where(at_ku > 0, (kd * debt + ke * at_ku) / (debt + at_ku) - ku, np.nan)

    with np.errstate(all="ignore"):
        ku = nearest_root(gap, result.ku[0] + np.linspace(-0.5, 0.5, 101), result.ku[0], 1e-10)
    if ku is None:
        return None
    by_apv = appraise(under_kd.scenario.replace(ku=ku)).result.firm_value[0]
    return AppendixA(ke, ku, debt + float(equity(np.array([ku]))[0]), by_apv, under_kd.result.firm_value[0])
