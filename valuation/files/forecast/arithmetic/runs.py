"""Runs of numbers along a row or down a column, whatever heads them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from valuation.files.forecast.arithmetic.captions import kinds
from valuation.files.forecast.arithmetic.numbers import CAPTION_REACH, Floats, Numbers, is_caption
from valuation.files.forecast.cells import Orientation
from valuation.files.forecast.layout.periods import period
from valuation.files.forecast.spans import MOST_CELLS, Span

WIDEST_GAP = 2
"""Empty cells that a run may step over: spacer columns, or the width of a merged cell."""
REACH = 40
"""How many lines may lie between flows and their present values, where no caption points to them."""
MOST_PAIRS = 600


def label_of(span: Span) -> str:
    """The nearest text before some cells."""
    first = min(span.places)
    cells = (span.sheet.get(*span.at(first - step)) for step in range(1, CAPTION_REACH))
    return next(
        (" ".join(str(cell).split()) for cell in cells if is_caption(cell) and not period(str(cell))), ""
    )


@dataclass(frozen=True, eq=False)
class Run:
    span: Span
    values: Floats

    @cached_property
    def kinds(self) -> frozenset[str]:
        return kinds(label_of(self.span))

    @cached_property
    def by_place(self) -> dict[int, float]:
        return dict(zip(self.span.places, self.values.tolist(), strict=True))

    @property
    def counts(self) -> bool:
        """Whether it rises by one at a time, as years do."""
        return bool((np.diff(self.values) == 1).all())

    @cached_property
    def rounding(self) -> float:
        """Half a unit of the last decimal, if the figures were cut to a few of them."""
        cut = (digits for digits in range(5) if np.array_equal(self.values, self.values.round(digits)))
        return next((0.5 / 10**digits for digits in cut), 0.0)


class Runs:
    """The runs of one sheet that go one way."""

    def __init__(self, numbers: Numbers, index: int, orientation: Orientation) -> None:
        self._numbers = numbers
        values, _, rows, columns = numbers.cells[numbers.cells[:, 1] == index].T
        lines, places = (rows, columns) if orientation == "across" else (columns, rows)
        order = np.lexsort((places, lines))
        self._values, self._lines, self._places = (
            values[order],
            lines[order].astype(int),
            places[order].astype(int),
        )
        breaks = (np.diff(self._lines) != 0) | (np.diff(self._places) > WIDEST_GAP + 1)
        sheet = numbers.sheets[index]
        for gap in np.flatnonzero(~breaks & (np.diff(self._places) > 1)).tolist():
            line = Span(sheet, orientation, int(self._lines[gap]), ())
            between = range(self._places[gap] + 1, self._places[gap + 1])
            breaks[gap] = any(is_caption(sheet.get(*line.at(place))) for place in between)
        self._owners = np.concatenate(([0], np.cumsum(breaks)))
        self._runs = {
            number: Run(
                Span(sheet, orientation, int(self._lines[start]), tuple(self._places[start:end].tolist())),
                self._values[start:end],
            )
            for number, (start, end) in enumerate(pairwise([0, *np.flatnonzero(breaks) + 1, len(values)]))
            if 2 <= end - start <= MOST_CELLS
        }

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs.values())

    def beside(self, run: Run, reach: int = 3 * REACH) -> list[Run]:
        """The runs that share places with one, nearest first."""
        first, last, index = run.span.places[0], run.span.places[-1], run.span.index
        near = [
            other
            for other in self
            if 0 < abs(other.span.index - index) <= reach
            and min(last, other.span.places[-1]) > max(first, other.span.places[0])
        ]
        return sorted(near, key=lambda other: (abs(other.span.index - index), other.span.index > index))

    def geometric_pairs(self) -> list[tuple[Run, Run]]:
        """Pairs whose ratio starts near 1 and falls by a constant factor, the larger run first.

        Their logarithms have the same second differences, so sorting by those brings them together.
        """
        logs = np.log(np.abs(np.where(self._values == 0, np.nan, self._values)))
        slopes, bends = np.diff(logs), np.diff(logs, 2).round(7) + 0.0
        starts = np.flatnonzero(
            (self._owners[2 : len(logs)] == self._owners[: len(bends)]) & ~np.isnan(bends)
        )
        starts = starts[np.lexsort((self._lines[starts], bends[starts], self._places[starts]))]
        pairs: set[tuple[int, int]] = set()
        for apart in range(1, REACH):
            one, other = starts[:-apart], starts[apart:]
            alike = (bends[one] == bends[other]) & (self._places[one] == self._places[other])
            alike &= self._lines[other] - self._lines[one] <= REACH
            if not alike.any():
                break
            for big, small in ((one[alike], other[alike]), (other[alike], one[alike])):
                step, first = slopes[big] - slopes[small], logs[big] - logs[small]
                fits = (step > 1e-3) & (step < 0.7) & (first > -1e-9) & (first < 2.01 * step)
                # Lines that merely grow steadily give such ratios too, but at odd times and unknown rates.
                halves = 2 * first / step
                fits &= (np.abs(halves - halves.round()) < 1e-6) | self._numbers.has(np.expm1(step))
                pairs.update(
                    zip(self._owners[big[fits]].tolist(), self._owners[small[fits]].tolist(), strict=True)
                )
        known = (pair for pair in sorted(pairs) if pair[0] in self._runs and pair[1] in self._runs)
        return [(self._runs[big], self._runs[small]) for big, small in known][:MOST_PAIRS]
