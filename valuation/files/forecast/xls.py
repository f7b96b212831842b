"""The cells of a binary workbook, read by python-calamine in a process of its own.

A failed allocation in Rust ends the process that it happens in, and no `except` can catch it.
"""

import json
import subprocess
import sys
from datetime import date
from pathlib import Path

from valuation.files.forecast.cells import (
    MAX_BOOK_CELLS,
    MAX_SHEET_CELLS,
    Overfull,
    Sheet,
    add_sheet,
    unreadable,
)

PATIENCE = 30
"""Seconds."""


def read_binary(data: bytes) -> list[Sheet]:
    worker = Path(__file__).with_name("xls_worker.py")
    command = [sys.executable, "-P", "-B", str(worker), str(MAX_SHEET_CELLS), str(MAX_BOOK_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=PATIENCE, check=True)
    except (subprocess.SubprocessError, OSError):
        raise unreadable() from None
    sheets: list[Sheet] = []
    for line in done.stdout.splitlines():
        name, hidden, cells = json.loads(line)
        sheet = add_sheet(sheets, name, hidden)
        sheet.hides_errors = True
        try:
            if cells is None:
                raise Overfull
            for row, column, cell in cells:
                sheet.put(row, column, date(*cell) if isinstance(cell, list) else cell)
        except Overfull:
            sheet.give_up()
    return sheets
