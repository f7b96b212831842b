"""Root finding for a whole batch at once."""

from collections.abc import Callable

import numpy as np

from valuation.model.engine.arrays import Array

MOST_STEPS = 80


def refine(function: Callable[[Array], Array], a: Array, b: Array, at_a: Array, at_b: Array) -> Array:
    """Narrow brackets [a, b], over which a function changes sign, by false position.

    An infinite value counts by its sign, and is met by halving. The caller checks the point that comes
    back, since a pole or the edge of a gap changes the sign as well as a root does.
    """
    for _ in range(MOST_STEPS):
        settled = (at_b == 0) | (np.abs(b - a) <= 4e-16 * np.abs(b) + 1e-18)
        with np.errstate(all="ignore"):
            step = at_b * (b - a) / (at_b - at_a)
        usable = np.isfinite(step) & np.isfinite(at_a)
        settled |= usable & (np.abs(step) <= 4e-15 * np.abs(b))
        settled |= ~usable & (np.abs(b - a) <= 1e-9 * np.abs(b))  # the edge of a gap
        if settled.all():
            break
        guess = np.where(settled, b, np.where(usable, b - step, (a + b) / 2))
        at_guess = function(guess)
        crossed = np.sign(at_guess) != np.sign(at_b)
        # An end that stays put counts for less each time, by the progress just made, or by half.
        with np.errstate(all="ignore"):
            progress = 1 - at_guess / at_b
        a, at_a = (
            np.where(crossed, b, a),
            np.where(crossed, at_b, at_a * np.where(progress > 0.5, progress, 0.5)),
        )
        b, at_b = guess, at_guess
    return b


def nearest_root(
    function: Callable[[Array], Array], grid: Array, near: float, tolerance: float
) -> float | None:
    """The root closest to `near` among those that an increasing grid brackets. NaN marks a gap.

    A root may hide between the last point with an answer and the edge of a gap, as when value
    soars where growth meets the discount rate, so such edges are approached too.
    """
    values = function(grid)
    for _ in range(6):
        edges = np.flatnonzero(np.isnan(values[:-1]) != np.isnan(values[1:]))[:4]
        if not edges.size:
            break
        closer = np.linspace(grid[edges], grid[edges + 1], 18)[1:-1].ravel()
        order = np.argsort(np.concatenate([grid, closer]))
        grid, values = (
            np.concatenate([grid, closer])[order],
            np.concatenate([values, function(closer)])[order],
        )
    values = np.where(np.abs(values) <= 1e-4 * tolerance, 0, values)  # A root may sit on a gap's very edge.
    at = np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) <= 0)
    if not at.size:
        return None
    roots = refine(function, grid[at], grid[at + 1], values[at], values[at + 1])
    roots = roots[np.abs(function(roots)) <= tolerance]
    return float(roots[np.argmin(np.abs(roots - near))]) if roots.size else None
