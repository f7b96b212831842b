"""A sheet as its filled cells only, so that its cost never depends on how far apart they lie."""

from dataclasses import dataclass, field
from datetime import date

from valuation.messages import Count, InputError, Message
from valuation.model.limits import MAX_PERIODS

MAX_SHEET_CELLS = 150_000
MAX_BOOK_CELLS = 400_000
MAX_SHEETS = 500
MAX_ROWS = 2**20
MAX_COLUMNS = 2**14
LONGEST_TEXT = 200

Cell = str | float | date
"""An error is its text, such as `#REF!`."""

UNSAVED = "=?"
"""A formula with no saved value."""


class Percent(float):
    """A number that its sheet shows as a percentage."""


class Overfull(InputError):
    """One sheet is too large to be a forecast. The others can still be read."""

    def __init__(self) -> None:
        super().__init__(
            Message(
                "There are too many cells to read: the limits are {sheet} filled cells a sheet, {book} a "
                "file and {periods} periods. Save only the forecast.",
                sheet=Count(MAX_SHEET_CELLS),
                book=Count(MAX_BOOK_CELLS),
                periods=MAX_PERIODS,
            )
        )


def unreadable() -> InputError:
    return InputError(
        Message(
            "This file cannot be read: it is damaged, protected by a password or not a table. "
            "Save the forecast again as xlsx or CSV."
        )
    )


def column_letters(column: int) -> str:
    """A for 0, Z for 25, AA for 26."""
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


@dataclass(eq=False)
class Sheet:
    """Cells by row and then by column, both counted from 0. Plain text is one sheet with no name."""

    name: str = ""
    hidden: bool = False
    delimiter: str = ""
    hides_errors: bool = False
    """Whether an error cell looks like an empty one."""
    overfull: bool = False
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict, repr=False)
    size: int = 0
    room: int = MAX_SHEET_CELLS

    def put(self, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell, str) and not (cell := cell.strip()[:LONGEST_TEXT]):
            return
        if self.size >= self.room or not (0 <= row < MAX_ROWS and 0 <= column < MAX_COLUMNS):
            raise Overfull
        self.size += 1
        self.rows.setdefault(row, {})[column] = cell

    def give_up(self) -> None:
        """Drop a sheet that overflowed: part of a table must never pass for the whole."""
        self.overfull, self.rows = True, {}


def add_sheet(sheets: list[Sheet], name: str, hidden: bool) -> Sheet:
    """A workbook's next sheet, with the room that the earlier ones have left."""
    if len(sheets) >= MAX_SHEETS:
        raise Overfull
    left = MAX_BOOK_CELLS - sum(sheet.size for sheet in sheets if not sheet.overfull)
    spent = sum(sheet.size for sheet in sheets) > 2 * MAX_BOOK_CELLS
    sheets.append(Sheet(name[:LONGEST_TEXT], hidden, room=0 if spent else min(left, MAX_SHEET_CELLS)))
    return sheets[-1]
