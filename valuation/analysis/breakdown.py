"""What each method's value is made of."""

import numpy as np

from valuation.model.engine.arrays import Array, discount, ratio
from valuation.model.result import Valuation

SHIELDS = ("debt_shield", "equity_shield")

TERMINAL_SHARE_TO_REVIEW = 0.75


def parts_by_method(valuation: Valuation) -> dict[str, dict[str, float]]:
    """Each available method's value at date 0, split by whose flows it discounts.

    At WACC the shields are in the rate, so that method has one part.
    """
    claims, result, n = valuation.solution.claims, valuation.result, valuation.scenario.years
    methods, rate = result.methods, valuation.solution.rates.wacc_ccf
    shields = dict(zip(SHIELDS, claims.shields, strict=False))
    parts = {
        "apv": {"operations": result.unlevered_value[0]}
        | {name: float(shield.value[0, 0]) for name, shield in shields.items()}
    }
    if methods["fcf_wacc"] is not None:
        parts["fcf_wacc"] = {"firm": methods["fcf_wacc"]}
    if methods["ccf"] is not None:
        flows = {"operations": (claims.horizon.fcf, claims.unlevered)}
        flows |= {name: (shield.saving.received, shield.value) for name, shield in shields.items()}
        parts["ccf"] = {
            name: float(discount(flow, rate, value[n], claims.horizon.growth)[0, 0])
            for name, (flow, value) in flows.items()
        }
    if methods["cfe"] is not None:
        parts["cfe"] = {"debt": result.debt[0], "equity": methods["cfe"] - result.debt[0]}
    return parts


def present_values(valuation: Valuation) -> tuple[Array, float]:
    """Each year's free cash flow at date 0, and the value at date N, through the WACC of each year."""
    n, solution = valuation.scenario.years, valuation.solution
    with np.errstate(all="ignore"):
        factors = np.cumprod(1 + solution.rates.wacc[:n, 0])
        return solution.flows.fcf[:n, 0] / factors, float(solution.claims.firm[n, 0] / factors[-1])


def terminal_share(valuation: Valuation) -> float | None:
    """The share of today's value that lies beyond the forecast, where that has a meaning."""
    firm = valuation.result.firm_value[0]
    if valuation.scenario.terminal is None or firm <= 0 or valuation.result.methods["fcf_wacc"] is None:
        return None
    share = present_values(valuation)[1] / firm
    return share if np.isfinite(share) else None


def weights(valuation: Valuation) -> dict[str, Array]:
    """WACC as the textbook weighs it, for years 1..N; NaN where a weight has no meaning."""
    n, solution = valuation.scenario.years, valuation.solution
    claims, savings = solution.claims, solution.claims.savings
    firm = np.where(claims.firm[:n, 0] > 0, claims.firm[:n, 0], np.nan)
    debt_weight = ratio(claims.debt[:n, 0], firm) + 0 * firm
    ke = np.array(valuation.result.ke, dtype=float)
    return {
        "debt_weight": debt_weight,
        "equity_weight": 1 - debt_weight,
        "from_debt": (savings.debt.deduction - savings.debt.received)[:n, 0] / firm,
        "from_equity": ke * (1 - debt_weight) - np.array(valuation.result.equity_shield) / firm,
    }
