"""The steps from an opened file to a forecast. A step that fails leaves the earlier ones on show."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

from valuation.files.forecast.book import Book
from valuation.files.forecast.cautions import cautions
from valuation.files.forecast.choices import NONE, SERIES, Candidates, Choices, Forecast, Timing
from valuation.files.forecast.figures import Convention, convention
from valuation.files.forecast.layout.outlay import investment, outlay_lines
from valuation.files.forecast.layout.series import Reader
from valuation.files.forecast.layout.tables import Line, Table
from valuation.files.forecast.layout.timeline import columns_of, first_forecast, timeline
from valuation.files.forecast.selection import choose_line, choose_table
from valuation.messages import InputError, Message
from valuation.model.limits import MAX_PERIODS

MOST_CANDIDATES = 2000
MOST_WITNESSES = 20_000
"""How many cells outside the chosen lines are asked for the decimal mark."""


def _timing(line: Line) -> Timing:
    return (line.meaning and line.meaning.timing) or "closing"


def _convention(table: Table, lines: list[Line]) -> Convention:
    used = {
        table.cell_name(line, place): cell
        for line in lines
        for place, cell in islice(line.cells.items(), 2 * MAX_PERIODS)
        if place in line.header.periods or (line.header.cells.get(place) and place > line.place)
    }
    others = (
        cell
        for line in table.lines
        for place, cell in islice(line.cells.items(), 2 * MAX_PERIODS)
        if place in line.header.periods
    )
    return convention(used, islice(others, MOST_WITNESSES), table.sheet.delimiter)


def _refuse_split_numbers(table: Table, flows: Line) -> None:
    """An unquoted 1,250 in a comma-separated row pushes figures past the last heading."""
    if table.sheet.delimiter != "," or table.orientation != "down" or not flows.label:
        return
    last = max(flows.header.line, *table.sheet.rows[flows.place])
    for line in table.lines:
        if line.index > last and not line.label:
            raise InputError(
                Message(
                    "Row {row} has more cells than there are headings, so a comma may have split a number. "
                    "Put such numbers in quotation marks, or give column {cell} a heading.",
                    row=line.place + 1,
                    cell=table.key(line).rstrip("0123456789"),
                )
            )


class _Recognition:
    """One attempt, which fills `found` and `values` as far as it gets."""

    def __init__(self, book: Book, choices: Choices) -> None:
        self.book, self.choices = book, choices
        self.found: dict[str, Any] = {}
        self.values: dict[str, Any] = {}
        self.candidates = Candidates(sheets=book.sheet_names)
        self.problems: list[Message] = []
        self.notes: list[Message] = []

    @contextmanager
    def step(self, optional: bool = False) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if optional:
                self.notes.append(
                    Message("Book equity was left out. {problem}", "book_equity", problem=error.problems[0])
                )
            else:
                self.problems += [problem for problem in error.problems if problem not in self.problems]

    def step_for(self, series: str) -> Any:
        """Few valuations use book equity, so a flaw in a line that nobody chose stops nothing."""
        return self.step(optional=series == "book_equity" and self.choices.book_equity is None)

    def lines(self, table: Table) -> dict[str, Line]:
        lines = {}
        for series in SERIES:
            with self.step_for(series):
                line = choose_line(table, series, getattr(self.choices, series), self.notes)
                self.found[series] = table.key(line) if line else NONE
                if line:
                    lines[series] = line
        offered = (*table.lines[:MOST_CANDIDATES], *lines.values())
        self.candidates = replace(self.candidates, lines={table.key(line): line.label for line in offered})
        if "debt" in lines:
            self.found["debt_timing"] = self.choices.debt_timing or _timing(lines["debt"])
        elif self.choices.debt_timing and self.found.get("debt") == NONE:
            self.notes.append(Message("No debt line is read, so this changes nothing.", field="debt_timing"))
        return lines

    def decimal(self, table: Table, lines: list[Line]) -> None:
        settled = Convention(self.choices.decimal) if self.choices.decimal else _convention(table, lines)
        self.found["decimal"] = settled.decimal
        self.notes += filter(None, [settled.note])
        self.problems += filter(None, [settled.question])

    def run(self) -> None:
        table = choose_table(self.book, self.choices, self.notes)
        self.found |= {"sheet": table.sheet.name, "orientation": table.orientation}
        lines = self.lines(table)
        outlays = outlay_lines(table)
        self.decimal(table, [*lines.values(), *outlays])
        if not table.lines:
            return
        labels = [each.label for _, each in columns_of(lines.get("fcf", table.lines[0]).header)]
        self.candidates = replace(self.candidates, first_years=tuple(labels[:MOST_CANDIDATES]))
        if flows := lines.get("fcf"):
            _refuse_split_numbers(table, flows)
            start = first_forecast(table, flows, self.choices.first_year, self.notes)
            self.found["first_year"] = labels[start]
            dates = timeline(table, flows, start, self.notes)
            self.read(Reader(table, dates, self.found["decimal"], self.notes), lines, outlays)

    def read(self, reader: Reader, lines: dict[str, Line], outlays: list[Line]) -> None:
        values, flows, dates = self.values, lines["fcf"], reader.timeline.dates
        values["labels"] = tuple(str(n) if flows.header.invented else d.label for n, d in enumerate(dates))
        for series, line in lines.items():
            with self.step_for(series):
                if series in ("fcf", "ebit"):
                    values[series] = reader.flows(line, series)
                else:
                    timing = self.found["debt_timing"] if series == "debt" else _timing(line)
                    values[series] = reader.balances(line, timing, series)
        with self.step():
            values["investment"] = investment(reader, flows, outlays)
        if "fcf" in values:
            reader.account_for_strays(flows, values["fcf"])
            values |= reader.terminal(flows, values["fcf"])
        self.notes += cautions(reader.table, lines, values)


def recognise(book: Book, choices: Choices = Choices()) -> Forecast:  # noqa: B008
    """Find the forecast in a file. Never raises: whatever stops it is in the answer's `problems`."""
    attempt = _Recognition(book, choices)
    with attempt.step():
        attempt.run()
    values = {} if attempt.problems else attempt.values
    # A note that quotes a figure may be wrong while the decimal mark is open.
    notes = [note for note in attempt.notes if values or "amount" not in note.params]
    return Forecast(
        Choices(**attempt.found), attempt.candidates, tuple(attempt.problems), tuple(notes), **values
    )
