"""Write a calculated book as an xlsx file, in memory."""

import math
from io import BytesIO
from typing import Any

import xlsxwriter

from valuation.files.workbook import charts, styles
from valuation.files.workbook.calculate import resolve
from valuation.files.workbook.checks import Level
from valuation.files.workbook.formula import FIRST_DATE, LABEL, NOTE, SINGLE, Constant, Ref, Span
from valuation.files.workbook.grid import HEADER_ROW, STATUS_ROW, Book, Cell, Role, Row, Sheet
from valuation.files.workbook.text import FORMULA_SIGNS, in_print_header, plain

WIDEST = {LABEL: 62, SINGLE: 30, NOTE: 44}
WIDEST_DATE = 42
WIDEST_HEADING = 20
PAGE_WIDTH = 210
"""Characters across a printed page, at a size that can still be read."""
SCREEN_WIDTH = 150
LINE_HEIGHT = 15
A4 = 9
NAMED = ("in_", "out_")
ACROSS = (Role.TITLE, Role.STATUS, Role.SECTION, Role.PARAGRAPH)


def render(book: Book) -> bytes:
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as file:
        file.set_properties({"title": plain(book.title), "author": "WACC Lab"})
        formats = Formats(file)
        for sheet in book.sheets:
            Page(file, formats, sheet).write()
        for row in book.rows.values():
            if row.key.startswith(NAMED):
                file.define_name(row.key, "=" + resolve(book, _extent(row))[0])
    return output.getvalue()


def _extent(row: Row) -> Ref | Span:
    return Ref(row.key).over(range(min(row.dates), max(row.dates) + 1)) if row.dates else Ref(row.key)


class Formats:
    """One format for each look."""

    def __init__(self, file: Any) -> None:
        self.file = file
        self.known: dict[tuple[object, ...], Any] = {}

    def of(self, cell: Cell) -> Any:
        # With a quote prefix, text stays text even after someone edits its cell.
        quoted = isinstance(cell.content, str) and cell.content.startswith(FORMULA_SIGNS)
        look = (cell.role, cell.unit, cell.strong, min(cell.column, FIRST_DATE), quoted)
        if look not in self.known:
            self.known[look] = self.file.add_format(styles.style(cell) | {"quote_prefix": quoted})
        return self.known[look]


class Page:
    """One sheet on its way into the file."""

    def __init__(self, file: Any, formats: Formats, sheet: Sheet) -> None:
        self.file, self.formats, self.sheet, self.book = file, formats, sheet, sheet.book
        self.out = file.add_worksheet(sheet.name)
        self.last_column = max(NOTE, *(column for _, column in sheet.cells))
        self.widths = self._widths()

    def write(self) -> None:
        self.out.hide_gridlines(2)
        self.out.ignore_errors({"number_stored_as_text": "A1:XFD3"})
        for column, width in enumerate(self.widths):
            self.out.set_column(column, column, width)
        self.out.freeze_panes(*((HEADER_ROW + 1, SINGLE) if self.sheet.has_header else (HEADER_ROW, 0)))
        for cell in self.sheet.cells.values():
            self._make_room(cell)
            self._cell(cell)
        for row in self.book.rows.values():
            if row.sheet is self.sheet:
                self._validate(row)
        for place, chart in enumerate(self.sheet.charts):
            where = {"x_offset": 4, "y_offset": 4 + place * (charts.HEIGHT + 8), "object_position": 3}
            drawn = charts.draw(self.file, self.book, chart)
            self.out.insert_chart(
                HEADER_ROW, self.last_column + 1, drawn, where | {"description": chart.title}
            )
        self._highlight()
        self._print_setup()

    def _widths(self) -> list[float]:
        needed = dict.fromkeys(range(FIRST_DATE + 1), 1.0)
        for cell in self.sheet.cells.values():
            if cell.role not in ACROSS and cell.value != "":
                width, column = styles.width_needed(cell), min(cell.column, FIRST_DATE)
                if cell.role is Role.HEADER and column == FIRST_DATE:
                    width = min(width, WIDEST_HEADING)
                widest = WIDEST.get(column, WIDEST_DATE) if isinstance(cell.value, str) else WIDEST_DATE
                needed[column] = max(needed[column], min(width, widest), 7)
        return [needed[min(column, FIRST_DATE)] for column in range(self.last_column + 1)]

    def _make_room(self, cell: Cell) -> None:
        """Stretch a line of text, or a section's band, across the sheet."""
        if cell.role is Role.SECTION:
            for column in range(SINGLE, self.last_column + 1):
                self.out.write_blank(cell.row, column, None, self.formats.of(cell))
        elif cell.role in (Role.STATUS, Role.PARAGRAPH):
            last = self.last_column
            while last > NOTE and sum(self.widths[: last + 1]) > SCREEN_WIDTH:
                last -= 1
            self.out.merge_range(cell.row, LABEL, cell.row, last, "", self.formats.of(cell))
            # Merged cells do not fit their own height, and the status line must hold its longest message.
            length = self._longest_status() if cell.role is Role.STATUS else len(cell.value)
            lines = math.ceil(length / sum(self.widths[: last + 1])) + cell.value.count("\n")
            self.out.set_row(cell.row, LINE_HEIGHT * max(lines, 1) + 3)

    def _longest_status(self) -> int:
        checks = self.book.rows["status"].sheet
        word = max(len(self.book.voice.say(level.value)) for level in Level)
        return word + max(len(row.label) for row in self.book.rows.values() if row.sheet is checks)

    def _cell(self, cell: Cell) -> None:
        place, look = (cell.row, cell.column), self.formats.of(cell)
        if cell.formula:
            self.out.write_formula(*place, cell.formula, look, cell.value)
        elif cell.value == "":
            self.out.write_blank(*place, None, look)
        elif isinstance(cell.value, str):
            self.out.write_string(*place, plain(cell.value), look)
        else:
            self.out.write_number(*place, cell.value, look)

    def _validate(self, row: Row) -> None:
        """Refuse a bad entry as it is typed. Pasting gets past this, so the checks look again."""
        if row.allowed is None:
            return
        say, allowed = self.book.voice.say, row.allowed
        cells = resolve(self.book, _extent(row))[1]
        rule: dict[str, Any]
        if isinstance(allowed, Span):
            rule = {"validate": "list", "source": "=" + resolve(self.book, allowed, home=self.sheet)[0]}
            rule["error_message"] = say("Choose from the list.")
        else:
            rule = {
                "validate": "decimal",
                "criteria": "between",
                "minimum": allowed.low,
                "maximum": allowed.high,
            }
            rule["error_message"] = say(allowed.remedy)[:255]
        self.out.data_validation(row.index, cells[0].column, row.index, cells[-1].column, rule)

    def _highlight(self) -> None:
        """Colour the status line and the findings by level, and strike out workings that do not hold."""

        def rule(area: tuple[int, int, int, int], address: str, level: Level, look: dict[str, Any]) -> None:
            word = self.book.voice.say(level.value)
            quoted = next(Constant(word).pieces())
            criteria = f"=LEFT({address},{len(word)})={quoted}"
            self.out.conditional_format(
                *area, {"type": "formula", "criteria": criteria, "format": self.file.add_format(look)}
            )

        status, top, bottom = f"$A${STATUS_ROW + 1}", HEADER_ROW + 1, self.sheet.last_row
        has_findings = self.book.rows["status"].sheet is self.sheet
        for level in Level:
            look = styles.AMBER if level is Level.CAUTION else styles.RED
            rule((STATUS_ROW, LABEL, STATUS_ROW, LABEL), status, level, look)
            if has_findings:
                rule((top, SINGLE, bottom, SINGLE), f"$B{top + 1}", level, look)
        if self.sheet.workings:
            rule((top, FIRST_DATE, bottom, self.last_column), status, Level.STOP, styles.STRUCK)

    def _print_setup(self) -> None:
        out = self.out
        out.set_landscape()
        out.set_paper(A4)
        out.set_margins(left=0.5, right=0.5, top=0.75, bottom=0.7)
        out.set_header(f"&L{in_print_header(self.book.title)}&R&A")
        out.set_footer("&LWACC Lab&R&P / &N")
        if self.sheet.charts:
            out.fit_to_pages(1, 1)
            return
        across = math.ceil(sum(self.widths[SINGLE:]) / (PAGE_WIDTH - self.widths[LABEL]))
        out.fit_to_pages(across, 0)
        out.repeat_rows(0, HEADER_ROW)
        out.repeat_columns(LABEL)
