"""Discounting, and the few array idioms that the engine repeats."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

ROUNDING = 1e-12
"""A difference this small, relative to its terms, is rounding and counts as zero."""


def ratio(top: Array, bottom: Array) -> Array:
    """top/bottom, where nothing divided by anything is nothing: no debt adds no risk, even to no equity."""
    quotient = top / bottom
    nothing = top == 0
    if not quotient.ndim:
        return top if nothing else quotient
    if nothing.any():
        np.copyto(quotient, 0.0, where=nothing)
    return quotient


def choose(where: Mask, yes: Array, no: Array) -> Array:
    """`np.where`, which is slow on the scalars that `row_by_row` gives."""
    return np.where(where, yes, no) if where.ndim else yes if where else no


def row_by_row(*arrays: Array) -> Sequence[Array]:
    """Arrays for a loop over time. One scenario's rows become scalars, which compute several times faster."""
    return arrays if any(a.shape[-1] > 1 for a in arrays) else [a[..., 0][()] for a in arrays]


def discount(flows: Array, rates: Array, closing: Array | float, growth: Array | None) -> Array:
    """The value at every date of flows that fall at the year's end: V[t-1] = (flow[t] + V[t])/(1 + rate[t]).

    With `growth`, the last flow is the first of a growing perpetuity, worth flow/(rate − g) a year
    before it. Without, the value at the last date is `closing`.
    """
    years = len(flows)
    width = max(flows.shape[1], rates.shape[1], np.size(closing), 1 if growth is None else growth.size)
    values = np.empty((years + 1, width))
    if growth is None:
        values[years] = closing
    else:
        years -= 1
        values[years] = ratio(flows[years], rates[years] - growth)
        values[years + 1] = values[years] * (1 + growth)
    if width == 1:
        flows, factors, rows = row_by_row(flows, 1 + rates, values)
        for t in range(years - 1, -1, -1):
            rows[t] = (flows[t] + rows[t + 1]) / factors[t]
        return values
    # The same in place, to stay in the cache: each row holds its discount factor until its value is known.
    np.add(1, rates[:years], out=values[:years])
    due = np.empty(width)
    for t in range(years - 1, -1, -1):
        row = values[t]
        np.divide(np.add(flows[t], values[t + 1], due), row, row)
    return values


def stack(*blocks: Array | Mask) -> Array:
    """Blocks of rows, one after another in time, widened to the same batch."""
    stacked = np.empty((sum(len(block) for block in blocks), max(block.shape[1] for block in blocks)))
    start = 0
    for block in blocks:
        stacked[start : start + len(block)] = block
        start += len(block)
    return stacked


def column(array: Array, index: int) -> Array:
    """One scenario's figures, whether or not the batch varies them."""
    return array[..., index if array.shape[-1] > 1 else 0]
