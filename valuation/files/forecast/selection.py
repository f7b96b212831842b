"""Choosing the sheet, the orientation and the line of each series."""

from collections.abc import Iterator

from valuation.files.forecast.book import Book
from valuation.files.forecast.cells import Overfull, column_letters
from valuation.files.forecast.choices import NONE, SERIES, Choices, Orientation
from valuation.files.forecast.layout.debts import is_all_debt, is_part, is_total, movements, other_parts
from valuation.files.forecast.layout.labels import DOUBTFUL, fold, mentions_debt
from valuation.files.forecast.layout.tables import MAX_LINES, Line, Table
from valuation.messages import Count, InputError, Message
from valuation.model.limits import MAX_PERIODS
from valuation.model.schema import excerpt


def listing(names: list[str]) -> str:
    """The first few of some names."""
    return ", ".join([*map(excerpt, names[:12]), *["…"] * (len(names) > 12)])


def _rank(line: Line) -> int:
    return line.meaning.rank if line.meaning else 0


def _has_flows(table: Table) -> bool:
    return any(line.is_series for line in table.named("fcf"))


def _merit(table: Table) -> tuple[int, ...]:
    """How much a table looks like the forecast."""
    dated = [line for line in table.lines if not line.header.invented]
    flows = table.named("fcf")
    return (
        any((line.label or line.header.declared) and line.figures > 1 for line in dated)
        or any(line in flows for line in dated[:50]),
        _has_flows(table),
        bool(flows),
        not table.sheet.hidden,
        any(line.header.declared and not line.header.invented for line in flows or dated),
        bool(dated),
        max(map(_rank, flows), default=0) > DOUBTFUL,
        sum(bool(table.named(series)) for series in SERIES),
        max((line.figures for line in flows or table.lines), default=0),
    )


def choose_table(book: Book, choices: Choices, notes: list[Message]) -> Table:
    sheets = list(book.sheets)
    if choices.sheet is not None:
        sheets = [s for s in sheets if s.name == choices.sheet] or [
            s for s in sheets if s.name.strip().casefold() == choices.sheet.strip().casefold()
        ]
        if not sheets:
            raise InputError(
                Message(
                    "There is no sheet “{name}”. Choose one of: {choices}.",
                    field="sheet",
                    name=excerpt(choices.sheet),
                    choices=listing(list(book.sheet_names)),
                )
                if any(book.sheet_names)
                else Message("This file is plain text and has no sheets. Choose none.", field="sheet")
            )
        if sheets[0].overfull:
            raise InputError(Overfull().problems[0].about("sheet"))
    ways: tuple[Orientation, ...] = (choices.orientation,) if choices.orientation else ("across", "down")
    tables = [max((book.table(sheet, way) for way in ways), key=_merit) for sheet in sheets]
    wanted = choices.fcf not in (None, NONE)
    best = max(
        tables,
        key=lambda t: (wanted and bool(_matches(t, choices.fcf or "")), _has_flows(t), _merit(t)),
    )
    if len(best.sheet.rows) > MAX_LINES and all(line.header.invented for line in best.named("fcf")):
        raise InputError(
            Message(
                "There are more than {rows} rows, and a forecast has {periods} periods at most. "
                "Save only the forecast.",
                field="sheet",
                rows=Count(MAX_LINES),
                periods=MAX_PERIODS,
            )
        )
    notes += _about_other_sheets(best, [table for table in tables if table is not best])
    return best


def _about_other_sheets(best: Table, others: list[Table]) -> Iterator[Message]:
    if rivals := [table.sheet.name for table in others if _has_flows(table)]:
        yield Message(
            "The sheet “{name}” was read. Free cash flows are also on: {others}.",
            field="sheet",
            name=best.sheet.name,
            others=listing(rivals),
        )
    if not best.named("debt") and (rivals := [table.sheet.name for table in others if table.named("debt")]):
        yield Message(
            "Only one sheet is read, and the debt is on another: {others}. Copy it beside the flows.",
            field="sheet",
            others=listing(rivals),
        )
    if skipped := [table.sheet.name for table in others if table.sheet.overfull]:
        yield Message(
            "These sheets are too large and were not read: {others}.", field="sheet", others=listing(skipped)
        )


def _matches(table: Table, wanted: str) -> list[Line]:
    """The lines that a choice names: by key, else by label, else by row number or column letter."""
    across, text, words = table.orientation == "across", wanted.strip().upper(), fold(wanted)
    return (
        [line for line in table.lines if table.key(line) == text]
        or [line for line in table.lines if words and fold(line.label) == words]
        or [
            line
            for line in table.lines
            if (str(line.index + 1) if across else column_letters(line.index)) == text
        ]
    )


def _described(table: Table, lines: list[Line] | tuple[Line, ...]) -> str:
    return listing([f"{table.key(line)} {line.label}".strip() for line in lines[:13]])


def _differ(one: Line, other: Line) -> bool:
    """Whether two lines disagree in some period that both have."""
    mine = {each.at: one.cells[place] for place, each in one.header.periods.items() if place in one.cells}
    periods = other.header.periods
    shared = [
        (mine[periods[p].at], c) for p, c in other.cells.items() if p in periods and periods[p].at in mine
    ]
    return not shared or any(a != b for a, b in shared)


def _balances(table: Table, notes: list[Message]) -> list[Line]:
    """The lines labelled as debt, less the drawdowns and less the parts of a total."""
    lines = table.named("debt")
    if drawn := movements(table, lines):
        where = {"label": excerpt(drawn[0].label), "cell": table.cell_name(drawn[0], drawn[0].place)}
        if not (lines := [line for line in lines if line not in drawn]):
            raise InputError(
                Message(
                    "“{label}” in {cell} stands among financing flows, so it may be what is borrowed each "
                    "year and not what is owed. Add a line “Total debt” with the balances, choose this line "
                    "if it holds them, or choose none.",
                    "debt_line",
                    **where,
                )
            )
        notes.append(
            Message(
                "“{label}” in {cell} stands among financing flows, and was not taken as debt. "
                "If it holds what is owed, choose it.",
                "debt_line",
                **where,
            )
        )
    sure = [line for line in lines if _rank(line) > DOUBTFUL]
    if any(map(is_all_debt, sure)):
        return [line for line in lines if not is_part(line)]
    if any(map(is_total, sure)):
        return [line for line in lines if is_total(line) or not is_part(line)]
    return lines


def _check_whole(table: Table, debt: Line, notes: list[Message]) -> None:
    """Stop at a line that is one part of the debt, and point out one that may be."""
    if is_all_debt(debt) or not (others := other_parts(table, debt)):
        return
    if is_part(debt) and not is_total(debt):
        raise InputError(
            Message(
                "The debt is split over several lines. Add a line “Total debt”, or choose one of: {choices}.",
                field="debt_line",
                choices=_described(table, sorted([debt, *others], key=lambda line: line.index)),
            )
        )
    notes.append(
        Message(
            "“{label}” in {cell} was taken as all the debt. If it leaves out any of these, add a line "
            "“Total debt”: {choices}.",
            field="debt_line",
            label=excerpt(debt.label),
            cell=table.cell_name(debt, debt.place),
            choices=_described(table, others),
        )
    )


def _detect(table: Table, series: str, notes: list[Message]) -> Line | None:
    field = f"{series}_line"
    lines = _balances(table, notes) if series == "debt" else table.named(series)
    if not lines and series == "fcf" and len(table.lines) == 1 and not table.lines[0].label:
        notes.append(
            Message("The only line of figures has no label. It was read as free cash flow.", field=field)
        )
        return table.lines[0]
    if not lines:
        if series == "debt" and (near := [line for line in table.lines if mentions_debt(line.label)]):
            notes.append(
                Message(
                    "No line clearly holds debt balances. If one of these is, choose it: {choices}.",
                    field=field,
                    choices=_described(table, near),
                )
            )
        return None

    def preference(line: Line) -> tuple[int, bool]:
        return _rank(line), not (line.meaning and line.meaning.timing == "opening")

    best = max(lines, key=lambda line: (preference(line), line.figures))
    rivals = [line for line in lines if line is not best and preference(line) == preference(best)]
    if rivals := [line for line in rivals[:20] if _differ(best, line)]:
        raise InputError(
            Message(
                "Several lines could be this one, and their figures differ. Choose one of: {choices}.",
                field=field,
                choices=_described(table, [best, *rivals]),
            )
        )
    if series == "debt":
        _check_whole(table, best, notes)
    if _rank(best) == DOUBTFUL:
        notes.append(
            Message(
                "“{label}” in {cell} is the nearest label, and was taken. Check that it is the right line.",
                field=field,
                label=excerpt(best.label),
                cell=table.cell_name(best, best.place),
            )
        )
    return best


def choose_line(table: Table, series: str, wanted: str | None, notes: list[Message]) -> Line | None:
    """The line of one series, if it has one. Free cash flow must."""
    field = f"{series}_line"
    if not table.lines:
        raise InputError(
            Message(
                "There is no table of figures here. Give years in one line and free cash flows in another."
            )
        )
    if wanted is None or wanted == NONE:
        line = _detect(table, series, notes) if wanted is None else None
        if line is None and series == "fcf":
            raise InputError(
                Message(
                    "No line is labelled as free cash flow. Label it “FCF”, or choose one of: {choices}.",
                    field=field,
                    choices=_described(table, table.lines),
                )
            )
        return line
    if len(lines := _matches(table, wanted)) != 1:
        raise InputError(
            Message(
                "“{text}” does not name one line of figures. Choose one of: {choices}.",
                field=field,
                text=excerpt(wanted),
                choices=_described(table, lines or table.lines),
            )
        )
    return lines[0]
