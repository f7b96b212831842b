"""From inputs to claims, solving first for whatever was not given: the debt, or Ku."""

from itertools import pairwise

import numpy as np

from valuation.engine.arrays import Array, Mask
from valuation.engine.claims import Claims, leverage_charge, value_claims
from valuation.engine.inputs import Horizon, Inputs
from valuation.engine.leverage import at_target
from valuation.engine.roots import refine

KE_TOLERANCE = 1e-10

# Where Ku is sought when it does not lie between Kd and Ke: distances from Ke as far as the lowest
# possible Ku (−1) and well above it, nearest first.
LADDERS = (
    (0.01, 0.03, 0.07, 0.15, 0.3, 0.6, 1.2, 2.5, 5, 10, 30, 100),
    (-0.01, -0.03, -0.07, -0.15, -0.3, -0.5, -0.7, -0.9, -0.99, -0.999999),
)


def claims_for(inputs: Inputs) -> Claims:
    """The claims of a batch. A scenario with no solution holds NaN, for the checks to explain."""
    if inputs.first_year_ke is not None:
        inputs = inputs.with_ku(implied_ku(inputs, inputs.first_year_ke))
    horizon = Horizon(inputs)
    if inputs.leverage is not None:
        return at_target(horizon, inputs.leverage)
    assert inputs.debt is not None
    return value_claims(horizon, inputs.debt)


def _excess(inputs: Inputs, ku: Array, ke: Array) -> Array:
    """(Ke at this Ku − the Ke wanted) times its base, which has no pole where equity runs out.

    A target leverage has no solution only at a Ku that is too low, so that counts as minus infinity.
    """
    claims = claims_for(inputs.with_ku(ku))
    h = claims.horizon
    excess = (ku - ke) * claims.base[0] + leverage_charge(ku, h.kd[0], claims.debt[0], claims.premium[0])
    return np.where(np.isnan(excess), -np.inf, excess)


def implied_ku(inputs: Inputs, first_year_ke: Array) -> Array:
    """The constant Ku that makes the first year's Ke the given one; NaN where there is none.

    Vélez-Pareja and Tham (2005) solve this by iterating their eq. 6.
    """
    width = inputs.width
    ke = np.broadcast_to(first_year_ke, width)
    floor = np.broadcast_to(-1.0 if inputs.growth is None else inputs.growth, width)
    start = np.maximum(ke, floor + 1e-4)
    found = np.full(width, np.nan)

    def search(open_: Mask, a: Array, b: Array) -> None:
        batch = inputs.select(open_)
        at_a, at_b = _excess(batch, a[open_], ke[open_]), _excess(batch, b[open_], ke[open_])
        crosses = np.sign(at_a) * np.sign(at_b) <= 0
        if not crosses.any():
            return
        batch, where = batch.select(crosses), np.flatnonzero(open_)[crosses]
        ku = refine(lambda x: _excess(batch, x, ke[where]), a[where], b[where], at_a[crosses], at_b[crosses])
        claims = claims_for(batch.with_ku(ku))
        meets = np.abs(claims.ke[0] - ke[where]) <= KE_TOLERANCE * (1 + np.abs(ke[where]))
        found[where] = np.where(meets & (claims.base[0] > 0), ku, np.nan)

    brackets = [(np.maximum(inputs.kd[0], floor + 1e-6), start)]
    for ladder in LADDERS:
        rungs = [start, *(start + (step if step > 0 else step * (start - floor)) for step in ladder)]
        brackets += pairwise(rungs)
    for a, b in brackets:
        if not (open_ := np.isnan(found)).any():
            break
        search(open_, a, b)
    return found
