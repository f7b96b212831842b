"""A script: a workbook on standard input, a line of JSON for each sheet on standard output."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

MEMORY = 2**30
LONGEST_TEXT = 200


def _confine() -> None:
    """Cap memory and leave no core dump, where the system allows it and has not set less."""
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MEMORY)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (most, most))


def _plain(cell: object) -> object:
    if isinstance(cell, date):
        return [cell.year, cell.month, cell.day]
    return (
        float(cell)
        if isinstance(cell, int | float) and not isinstance(cell, bool)
        else str(cell)[:LONGEST_TEXT]
    )


def _cells(sheet: CalamineSheet) -> Iterator[tuple[int, int, object]]:
    for row, cells in enumerate(sheet.to_python(skip_empty_area=False)):
        yield from ((row, column, _plain(cell)) for column, cell in enumerate(cells) if cell != "")


def main(sheet_room: int, book_room: int) -> None:
    _confine()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in workbook.sheets_metadata:
        room = min(sheet_room, book_room)
        cells = list(islice(_cells(workbook.get_sheet_by_name(about.name)), room + 1))
        fits = len(cells) <= room
        book_room -= len(cells) * fits
        print(json.dumps([about.name, about.visible != SheetVisibleEnum.Visible, cells if fits else None]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
