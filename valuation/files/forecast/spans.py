"""Cells in one row or one column, and their name in A1 notation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from valuation.files.forecast.cells import Orientation, Sheet, column_letters, position
from valuation.model.limits import MAX_PERIODS

MOST_CELLS = 4 * MAX_PERIODS


def cell_name(sheet: Sheet, row: int, column: int) -> str:
    """A cell as a message names it: with its sheet, if the file has sheets."""
    return f"{sheet.name}{'!' * bool(sheet.name)}{column_letters(column)}{row + 1}"


@dataclass(frozen=True)
class Span:
    """`index` is a row if the cells run across, and else a column. `places` are positions along it."""

    sheet: Sheet
    orientation: Orientation
    index: int
    places: tuple[int, ...]

    def at(self, place: int) -> tuple[int, int]:
        return (self.index, place) if self.orientation == "across" else (place, self.index)

    def over(self, places: Sequence[int]) -> Self:
        return replace(self, places=tuple(places))

    def overlaps(self, other: "Span") -> bool:
        return self.over(()) == other.over(()) and not set(self.places).isdisjoint(other.places)

    @property
    def name(self) -> str:
        """Such as DCF!H5:L5, or DCF!H5,J5:L5 if there is a gap."""
        runs: list[list[int]] = []
        for place in self.places:
            if runs and abs(place - runs[-1][-1]) == 1:
                runs[-1][1:] = [place]
            else:
                runs.append([place])
        cells = ",".join(":".join(cell_name(Sheet(), *self.at(place)) for place in run) for run in runs)
        return f"{self.sheet.name}{'!' * bool(self.sheet.name)}{cells}"


def sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet | None:
    """The sheet of this name, or else of one that differs only in case or in spaces at its ends."""
    alike = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
    return next((sheet for sheet in alike if sheet.name == name), alike[0] if alike else None)


def split_sheet(text: str) -> tuple[str | None, str]:
    """The sheet that a reference names, if it does, and the rest."""
    name, mark, cells = text.strip().removeprefix("=").rpartition("!")
    if re.fullmatch("'.*'", name):
        name = name[1:-1].replace("''", "'")
    return name if mark else None, cells


def span_of(sheet: Sheet, references: str) -> Span:
    """The cells such as H5:L5 or H5,J5:L5, in that order. Raises `ValueError` unless they are in one line."""
    cells: list[tuple[int, int]] = []
    for part in re.split("[,;]", references.replace(" ", "")):
        first, _, last = part.partition(":")
        (top, left), (bottom, right) = position(first), position(last or first)
        down, across = (bottom > top) - (bottom < top), (right > left) - (right < left)
        count = max(abs(bottom - top), abs(right - left)) + 1
        if (down and across) or len(cells) + count > MOST_CELLS or min(top, bottom) < 0:
            raise ValueError(references)
        cells += [(top + down * step, left + across * step) for step in range(count)]
    rows, columns = zip(*cells, strict=True)
    if len(set(cells)) < len(cells) or min(len(set(rows)), len(set(columns))) > 1:
        raise ValueError(references)
    return (
        Span(sheet, "across", rows[0], columns)
        if len(set(rows)) == 1
        else Span(sheet, "down", columns[0], rows)
    )
