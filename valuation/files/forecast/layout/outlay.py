"""The investment at date 0, where it has a line of its own."""

import math
import re
from contextlib import suppress

from valuation.files.forecast.cells import Cell
from valuation.files.forecast.figures import is_nil, is_void, reading
from valuation.files.forecast.layout.labels import mentions_investment, names_outlay
from valuation.files.forecast.layout.series import Reader
from valuation.files.forecast.layout.tables import Line, Table
from valuation.messages import Amount, InputError, Message
from valuation.model.schema import excerpt

MOST_LINES = 20


def is_nothing(cell: Cell | None) -> bool:
    if isinstance(cell, str) and (found := reading(cell)):
        # “000” is the end of a number that a comma has split.
        return not found.under(".") and not re.match(r"000", cell)
    return is_void(cell) or is_nil(cell) or cell == 0


def _filled(line: Line) -> list[int]:
    return [place for place in line.header.periods if not is_nothing(line.cells.get(place))]


def outlay_lines(table: Table) -> list[Line]:
    """The lines labelled as the investment that have no figure but one. Yearly spending has several."""
    return [line for line in table.lines if names_outlay(line.label) and len(_filled(line)) <= 1][:MOST_LINES]


def _amounts(reader: Reader, lines: list[Line]) -> dict[Line, float]:
    """What each line spends at date 0, with either sign, if it spends nothing at any other."""
    found, base = {}, reader.timeline.dates[0]
    for line in lines:
        place = reader.first_place(line)
        if place is None or is_nothing(line.cells.get(place)) or set(_filled(line)) - {place}:
            continue
        with suppress(InputError):
            found[line] = abs(reader.at(line, place, base.label, "investment"))
    return found


def _left_out(reader: Reader, taken: list[Line]) -> list[tuple[Line, int]]:
    """The cells that could be mistaken for the investment, or be a part of it."""
    cells = []
    for line in reader.table.lines:
        if line in taken or not mentions_investment(line.label):
            continue
        place, filled = reader.first_place(line), _filled(line)
        if reader.timeline.opens_project and place is not None and not is_nothing(line.cells.get(place)):
            cells.append((line, place))
        elif names_outlay(line.label) and len(filled) == 1:
            cells.append((line, filled[0]))
    return cells[:3]


def investment(reader: Reader, flows: Line, lines: list[Line]) -> float | None:
    """The flows' own outlay at date 0, or else the one that `lines` agree on."""
    own = reader.investment(flows)
    amounts = _amounts(reader, lines) if reader.timeline.opens_project else {}

    def where(line: Line, place: int | None = None) -> dict[str, str]:
        place = reader.first_place(line) if place is None else place
        return {"label": excerpt(line.label), "cell": reader.table.cell_name(line, place or 0)}

    if own is not None:
        reader.notes.extend(
            Message(
                "“{label}” in {cell} differs from the outflow at date 0, and was not added to it. "
                "If the outflow leaves it out, enter the whole investment.",
                "investment",
                **where(line),
            )
            for line, amount in amounts.items()
            if not math.isclose(amount, own)
        )
        return own
    agreed = list(amounts) if len(set(amounts.values())) == 1 else []
    if agreed:
        reader.notes.append(
            Message(
                "“{label}” in {cell}, {amount}, was taken as the investment at date 0. "
                "If that is wrong, enter the investment.",
                "investment",
                amount=Amount(amounts[agreed[0]]),
                **where(agreed[0]),
            )
        )
    reader.notes.extend(
        Message(
            "“{label}” in {cell} was not taken as the investment at date 0. "
            "If it belongs there, enter the whole investment.",
            "investment",
            **where(line, place),
        )
        for line, place in _left_out(reader, agreed)
    )
    return amounts[agreed[0]] if agreed else None
