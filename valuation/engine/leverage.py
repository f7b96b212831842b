"""The debt schedule that keeps D = L·V at every date.

A date's value is linear in its own debt, or a ratio of linear terms when a shield is at Ke. So one
sweep from the last date to the first solves each date exactly. Losses, the legal cap and late payment
also tie a date to earlier ones: the sweep holds those ties as last seen, and is repeated until they settle.
"""

import numpy as np

from valuation.engine.arrays import ROUNDING, Array, Mask, ratio
from valuation.engine.claims import Claims, leverage_charge, shield_premium, shield_terms, value_claims
from valuation.engine.inputs import Horizon

MOST_SWEEPS = 120
UNDAMPED_SWEEPS = 20

# A figure that is linear in the unknown debt is held as a (constant, slope) pair on axis 0. The
# theories are linear too, so their own formulas carry such pairs.
CONSTANT = np.array([[1.0], [0.0]])
DEBT = np.array([[0.0], [1.0]])


def _root(target: Array, offset: Array | float, base: Array, at_ke: Array, factor: Array) -> Array:
    """The debt at which D = L·(base + D + at_ke·base/factor) + offset, with equity left to price.

    Each argument but the first two is a (constant, slope) pair; `factor` is base times Ke's discount factor.
    """
    gap = (1 - target) * DEBT - target * base - offset * CONSTANT
    a = gap[1] * factor[1] - target * at_ke[1] * base[1]
    b = gap[0] * factor[1] + gap[1] * factor[0] - target * (at_ke[0] * base[1] + at_ke[1] * base[0])
    c = gap[0] * factor[0] - target * at_ke[0] * base[0]
    half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
    small, large = ratio(c, half), half / a

    def priced(debt: Array) -> Mask:
        return (base[0] + base[1] * debt > 0) & (factor[0] + factor[1] * debt > 0)

    # Where neither root can be priced, the smaller goes on to be refused with the year and the reason.
    return np.where(priced(large) & ~priced(small) & (target != 0), large, small)


def _sweep(h: Horizon, leverage: Array, seen: Claims, first: bool) -> Array:
    inputs, n, last = h.inputs, h.inputs.years, len(h.fcf) - 1
    slopes = np.broadcast_to(h.tax * h.kd, (last + 1, inputs.width)).copy()
    if h.growth is not None and h.extra == 2:
        slopes[last] /= 1 + h.growth
    ties = seen.shields[0].saving.received - slopes * seen.debt[:-1]

    debt = np.empty((last + 2, inputs.width))
    debt[-1] = leverage[n] * seen.firm[-1]
    later: list[Array | float] = [0.0 if h.extra else shield.value[-1] for shield in seen.shields]
    for t in range(last, -1, -1):
        ku, kd, tax, target = h.ku[t], h.kd[t], h.tax[t], leverage[min(t, n)]
        step = -h.growth if h.growth is not None and t == last else 1.0
        base, premium = seen.unlevered[t] * CONSTANT - DEBT, 0 * DEBT
        payoffs = []
        for place, shield in enumerate(seen.shields):
            saving = ties[t] * CONSTANT + slopes[t] * DEBT if place == 0 else shield.flow[t] * CONSTANT
            flow, rate = shield_terms(shield.theory, saving, DEBT, ku, kd, tax)
            payoff = flow + later[place] * CONSTANT
            if shield.theory != "ke":
                payoff = ratio(payoff, rate + step)
                base, premium = base + payoff, premium + shield_premium(ku, rate, payoff, flow, saving)
            payoffs.append(payoff)

        # Debt at N+1 is D[N]·(1+g), which a late shield moves a little off the target.
        offset = seen.debt[t] - target * seen.firm[t] if t > n and not first else 0.0
        at_ke = [payoff for payoff, s in zip(payoffs, seen.shields, strict=True) if s.theory == "ke"]
        if at_ke:
            factor = (ku + step) * base + leverage_charge(ku, kd, DEBT, premium)
            debt[t] = _root(target, offset, base, sum(at_ke, 0 * DEBT), factor)
            ke_discount = ratio(base[0] + base[1] * debt[t], factor[0] + factor[1] * debt[t])
        else:
            room = 1 - target * (base[1] + 1)
            debt[t] = np.where(room > 0, (target * base[0] + offset) / room, np.nan)
        later = [
            (payoff[0] + payoff[1] * debt[t]) * (ke_discount if shield.theory == "ke" else 1)
            for payoff, shield in zip(payoffs, seen.shields, strict=True)
        ]
    return debt[: n + 1]


def off_target(claims: Claims, leverage: Array, tolerance: float = ROUNDING) -> Mask:
    """The dates at which debt misses L·V, by a valuation that knows nothing of how the debt was found."""
    dates = len(leverage)
    size = sum((np.abs(shield.value) for shield in claims.shields), np.abs(claims.unlevered))[:dates]
    size = size + 1e-3 * np.fmax.reduce(size, axis=0)
    return ~(np.abs(claims.debt[:dates] - leverage * claims.firm[:dates]) <= tolerance * size)


def at_target(h: Horizon, leverage: Array) -> Claims:
    """The claims at the debt that meets the target. `off_target` tells where none does."""
    claims = value_claims(h, np.zeros((len(leverage), 1)))
    is_tied = h.inputs.ebit is not None or h.inputs.rules.lag
    for sweep in range(MOST_SWEEPS if is_tied else 1):
        debt = _sweep(h, leverage, claims, first=sweep == 0)
        if sweep >= UNDAMPED_SWEEPS:
            debt = (debt + claims.debt[: len(debt)]) / 2
        claims = value_claims(h, debt)
        if not (off_target(claims, leverage, ROUNDING / 10).any(axis=0) & np.isfinite(debt[0])).any():
            break
    return claims
