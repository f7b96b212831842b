"""The cells of an ods workbook, streamed for the same reasons as an xlsx. Empty repeats cost nothing."""

from collections.abc import Iterator
from datetime import date

from valuation.files.forecast.archive import Archive, Event
from valuation.files.forecast.cells import (
    LONGEST_TEXT,
    UNSAVED,
    Cell,
    Overfull,
    Percent,
    Sheet,
    add_sheet,
)

_CELLS = ("table-cell", "covered-table-cell")


def _text(events: Iterator[Event]) -> str:
    """The paragraphs of the cell that has just opened, without its comments and drawings."""
    text = ""
    inside: list[str] = []
    for edge, tag, _, before in events:
        if inside[:1] == ["p"] and len(text) < LONGEST_TEXT:
            text += before + " " * (tag in ("p", "s", "tab", "line-break"))
        if edge == "start":
            inside.append(tag)
        elif inside:
            inside.pop()
        else:
            break
    return text.strip()


def _cell(given: dict[str, str], text: str) -> Cell:
    match given.get("value-type"):
        case "error":
            return text if text.startswith("#") else f"#{text}"
        case "float" | "currency" if "value" in given and not text.startswith(("#N", "#R", "#D", "#V")):
            return float(given["value"])
        case "percentage" if "value" in given:
            return Percent(given["value"])
        case "date":
            return date.fromisoformat(given["date-value"][:10])
        case "string":
            return text or given.get("string-value", "")
    return text or (UNSAVED if "formula" in given else "")


def _repeats(given: dict[str, str], what: str) -> int:
    return max(1, int(given.get(f"number-{what}-repeated", 1)))


def _fill(sheet: Sheet, events: Iterator[Event]) -> None:
    row = column = 0
    height = 1
    for edge, tag, given, _ in events:
        if edge == "end" and tag == "table":
            return
        if tag == "table-row" and edge == "start":
            column, height = 0, _repeats(given, "rows")
        elif tag == "table-row":
            row += height
        elif tag in _CELLS:
            cell, width = _cell(given, _text(events)), _repeats(given, "columns")
            if str(cell).strip() and not sheet.overfull:
                try:
                    for index in range(height * width):
                        sheet.put(row + index // width, column + index % width, cell)
                except Overfull:
                    sheet.give_up()
            column += width


def read_ods(archive: Archive) -> list[Sheet]:
    sheets: list[Sheet] = []
    hidden, style = set(), ""
    events = archive.events("content.xml")
    for edge, tag, given, _ in events:
        if tag == "style":
            style = given.get("name", "")
        elif tag == "table-properties" and given.get("display") == "false":
            hidden.add(style)
        elif tag == "table" and edge == "start":
            _fill(add_sheet(sheets, given.get("name", ""), given.get("style-name") in hidden), events)
    return sheets
