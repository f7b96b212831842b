"""What a reader of forecasts may be told, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from valuation.locale import Mark
from valuation.messages import Message

Orientation = Literal["across", "down"]
Timing = Literal["opening", "closing"]

SERIES = ("fcf", "debt", "ebit", "book_equity")
NONE = "none"
"""In place of a line: do not read this series."""


@dataclass(frozen=True)
class Choices:
    """Overrides of what would be detected; None detects.

    A series takes a key of `Candidates.lines`, a row number or column letter, a label, or `NONE`.
    """

    sheet: str | None = None
    orientation: Orientation | None = None
    fcf: str | None = None
    debt: str | None = None
    ebit: str | None = None
    book_equity: str | None = None
    debt_timing: Timing | None = None
    first_year: str | None = None
    decimal: Mark | None = None


@dataclass(frozen=True)
class Candidates:
    """What each choice may be. Lines and years are those of the sheet and orientation in use."""

    sheets: tuple[str, ...] = ()
    lines: Mapping[str, str] = field(default_factory=dict)
    """The label of each line of figures, by the A1 reference of its first cell."""
    first_years: tuple[str, ...] = ()
    orientations: tuple[Orientation, ...] = ("across", "down")
    debt_timings: tuple[Timing, ...] = ("closing", "opening")
    decimals: tuple[Mark, ...] = (".", ",")


@dataclass(frozen=True)
class Forecast:
    """What was recognised and, unless there are `problems`, the figures.

    A message's `field` is the series that it is about, or else the choice that settles it: `sheet`,
    `orientation`, `fcf_line` and the like, `debt_timing`, `first_year` or `decimal`.
    """

    recognised: Choices
    """The choices in force. None is one that is undecided or, for `decimal`, that changes nothing."""
    candidates: Candidates
    problems: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    fcf: tuple[float, ...] = ()
    debt: tuple[float, ...] | None = None
    """Dates 0..N, or 0..N−1 if the file lacks the last balance. So too `book_equity`."""
    ebit: tuple[float, ...] | None = None
    book_equity: tuple[float, ...] | None = None
    investment: float | None = None
    terminal_fcf: float | None = None
    terminal_value: float | None = None
    """A terminal column's figure that is a value at date N and no flow. It is offered, not applied."""
    labels: tuple[str, ...] = ()

    @property
    def last_debt_missing(self) -> bool:
        """Whether the debt at date N has to be asked for."""
        return self.debt is not None and len(self.debt) == len(self.fcf)

    def to_dict(self) -> dict[str, Any]:
        """The figures that the file has, under a scenario's names for them."""
        keys = (*SERIES, "investment", "terminal_fcf", "terminal_value", "labels")
        found = {key: getattr(self, key) for key in keys}
        return {key: list(x) if isinstance(x, tuple) else x for key, x in found.items() if x is not None}
