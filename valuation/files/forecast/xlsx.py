"""The cells of an xlsx workbook.

python-calamine shows errors and unsaved formulas as empty cells, and allocates the whole rectangle
that a sheet's cells span. Both matter here, so the XML is streamed instead.
"""

import posixpath
import re
from datetime import date, timedelta

from valuation.files.forecast.archive import Archive
from valuation.files.forecast.cells import LONGEST_TEXT, UNSAVED, Cell, Overfull, Percent, Sheet, add_sheet

_DATE_FORMATS = {*range(14, 18), 22, *range(27, 37), *range(50, 59)}
_PERCENT_FORMATS = {9, 10}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})")
_LAST_SERIAL = 2_900_000


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to, by id."""
    folder, name = posixpath.split(part)
    return {
        link["Id"]: (
            link["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for _, link in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    }


def _shared_strings(archive: Archive, part: str) -> list[str]:
    strings, text, phonetic = [], "", False
    for edge, tag, _, before in archive.events(part):
        if tag == "rPh":
            phonetic = edge == "start"
        elif edge == "end" and tag == "t" and not phonetic:
            text += before[: LONGEST_TEXT - len(text)]
        elif edge == "end" and tag == "si":
            strings.append(text)
            text = ""
    return strings


def _styles(archive: Archive, part: str) -> list[type]:
    """For each cell style, what it makes of a number: a date, a percentage or a plain figure."""
    kinds: dict[int, type] = dict.fromkeys(_DATE_FORMATS, date) | dict.fromkeys(_PERCENT_FORMATS, Percent)
    styles: list[type] = []
    group = ""
    for tag, given in archive.elements(part, "numFmts", "cellStyleXfs", "cellXfs", "dxfs", "numFmt", "xf"):
        if tag not in ("numFmt", "xf"):
            group = tag
        elif group == "numFmts":
            code = _LITERALS.sub("", given.get("formatCode", "")[:LONGEST_TEXT]).lower()
            is_date = re.search("yy|mmm|dd", code)
            kinds[int(given["numFmtId"])] = date if is_date else Percent if "%" in code else float
        elif group == "cellXfs":
            styles.append(kinds.get(int(given.get("numFmtId", 0)), float))
    return styles


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference.upper())):
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


class _Workbook:
    """What every sheet needs in order to make sense of its cells."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        main = dict(_links(archive, "").values())["officeDocument"]
        self.links = _links(archive, main)
        parts = {kind: path for kind, path in self.links.values() if path in archive}
        self.strings = _shared_strings(archive, parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.styles = _styles(archive, parts["styles"]) if "styles" in parts else []
        self.listed = list(archive.elements(main, "sheet", "workbookPr", "calcPr"))
        switched_on = {key for _, given in self.listed for key in given if given[key] in ("1", "true")}
        self.epoch = date(1904, 1, 1) if "date1904" in switched_on else date(1899, 12, 30)
        self.never_calculated = "fullCalcOnLoad" in switched_on

    def cell(self, given: dict[str, str], text: str) -> Cell:
        match given.get("t", "n"):
            case "s":
                return self.strings[int(text)]
            case "b":
                return "TRUE" if text == "1" else "FALSE"
            case "n":
                number, style = float(text), int(given.get("s", 0))
                kind = self.styles[style] if 0 <= style < len(self.styles) else float
                if kind is date and 0 <= number < _LAST_SERIAL:
                    return self.epoch + timedelta(int(number))
                return Percent(number) if kind is Percent else number
        return text

    def fill(self, sheet: Sheet, part: str) -> None:
        row = column = -1
        text, formula = "", False
        zeros: list[tuple[int, int]] = []
        calculated = not self.never_calculated
        for edge, tag, given, before in self.archive.events(part):
            if edge == "start":
                if tag == "row":
                    row, column = int(given.get("r", row + 2)) - 1, -1
                elif tag == "c":
                    row, column = _position(given["r"]) if "r" in given else (row, column + 1)
                    text, formula = "", False
            elif tag in ("v", "t"):
                text += before[: LONGEST_TEXT - len(text)]
            elif tag == "f":
                formula = True
            elif tag == "c" and text.strip():
                sheet.put(row, column, cell := self.cell(given, text))
                if formula and text == "0" and not isinstance(cell, str):
                    zeros.append((row, column))
                elif formula and isinstance(cell, float):
                    calculated = True
            elif tag == "c" and formula and given.get("t") != "str":
                sheet.put(row, column, UNSAVED)
        # Libraries that cannot calculate store 0 for every formula, and ask to be recalculated on opening.
        for row, column in () if calculated else zeros:
            sheet.rows[row][column] = UNSAVED


def read_xlsx(archive: Archive) -> list[Sheet]:
    workbook = _Workbook(archive)
    sheets: list[Sheet] = []
    for given in (given for tag, given in workbook.listed if tag == "sheet"):
        kind, part = workbook.links.get(given.get("id", ""), ("", ""))
        if kind == "worksheet":
            sheet = add_sheet(sheets, given["name"], hidden=given.get("state", "visible") != "visible")
            try:
                workbook.fill(sheet, part)
            except Overfull:
                sheet.give_up()
    return sheets
