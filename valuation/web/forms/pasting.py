"""Cells typed or pasted into a table of inputs, and what the user is told about them."""

from collections.abc import Sequence
from dataclasses import replace

from valuation.locale import Mark
from valuation.messages import InputError, Message
from valuation.web.forms.case import Case
from valuation.web.forms.form import Sheet


def put(case: Case, name: str, row: int, typed: str, decimal: Mark) -> list[Message]:
    spec = replace(case.form.fields[name], fades=False)
    case.draft[f"{name}[]"][row], said = spec.reading(typed, decimal, case.form.scale(case.draft, name))
    return said


def paste(
    case: Case, sheet: Sheet, names: Sequence[str], row: int, text: str, decimal: Mark
) -> list[Message]:
    """A block of cells, from a row and the first of `names` on. All of it goes in, or none does.

    The table grows to hold it. A block too wide for the table has its years across, and is turned.
    """
    block = [line.split("\t") for line in text.splitlines()]
    width = max(map(len, block))
    block = [line + [""] * (width - len(line)) for line in block]
    if width > len(names) and sheet.dated:
        block = [list(line) for line in zip(*block, strict=True)]
    count = row + len(block) - sheet.dated
    if len(block[0]) > len(names):
        raise InputError(
            Message("Nothing was pasted: the block has more columns than the table. Copy fewer.")
        )
    if row + len(block) > sheet.rows(case.draft):
        if problem := sheet.count.problem(count):
            raise InputError(Message("Nothing was pasted: the block is too long. {remedy}", remedy=problem))
        case.set(sheet.count.key, count)
    doubts = [
        said
        for place, line in enumerate(block, row)
        for name, typed in zip(names, line, strict=False)
        for said in put(case, name, place, typed, decimal)
    ]
    done = Message(
        "Pasted into rows {first} to {last}. Check the cells around them, which were not part of it.",
        first=row + (not sheet.dated),
        last=count,
    )
    return [done, *doubts[:2]]
