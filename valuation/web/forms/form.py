"""What a page lets people edit, and how that maps to a scenario.

A draft is a flat dict from field to cell. A number is kept as a number, so that no change of language
can alter it; text that could not be read is kept as typed; None is empty. A column's key ends in `[]`,
and a table's length, as last validly given, is under its count's key with `#`.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from valuation.files.links import DAMAGED
from valuation.messages import N_, InputError, Message
from valuation.model.scenario import BaseScenario
from valuation.web.forms.entries import Scale
from valuation.web.forms.field import Field

Draft = dict[str, Any]
Document = dict[str, Any]

STRAY = Message("Flows and rates begin in year 1. Clear this cell; an outlay today is the investment.")


@dataclass(frozen=True)
class Sheet:
    """A table of inputs. `count` is the field that says how long it is."""

    count: Field
    columns: tuple[str, ...]
    dated: bool = False
    """Rows are dates 0..N, rather than items 1..N."""

    def rows(self, draft: Draft) -> int:
        return int(draft[f"{self.count.key}#"]) + self.dated

    def row_of(self, problem: Message) -> int | None:
        """The row that a message points to, if any."""
        place = problem.params.get("year" if self.dated else "row")
        return place - (not self.dated) if isinstance(place, int) else None

    def at(self, row: int, problem: Message) -> Message:
        if self.dated:
            return Message("Year {year}: {problem}", field=problem.field, year=row, problem=problem)
        return Message("Row {row}: {problem}", field=problem.field, row=row + 1, problem=problem)


SHOWN = (
    Field("section", "choice", N_("Section"), ""),
    Field("chart", "text", N_("Chart")),
    Field("question", "text", N_("Class question")),
    Field("prediction", "whole", N_("Prediction"), optional=True),
)
"""What every page can have on show. These travel in its link."""


def flatten(document: Document, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, item in document.items():
        if isinstance(item, dict):
            yield from flatten(item, f"{prefix}{key}.")
        else:
            yield prefix + key, item


def without(document: Document, *keys: str) -> Document:
    return {key: item for key, item in document.items() if key not in keys}


def _substance(document: Document) -> Document:
    return without(document, "name", "currency", "labels")


@lru_cache(maxsize=256)
def _as_written(form: "Form", known: str) -> Document:
    return _substance(form.document(form.draft(json.loads(known))))


class Form:
    """A page's inputs. `view` fields steer what the page shows; they never change the valuation."""

    def __init__(
        self,
        kind: str,
        schema: Callable[..., BaseScenario],
        fields: Sequence[Field],
        sheets: Sequence[Sheet] = (),
        view: Sequence[Field] = (),
    ) -> None:
        self.kind, self.schema, self.sheets = kind, schema, sheets
        view = (*SHOWN, *view)
        self.stated = [each.key for each in fields]
        self.view = [each.key for each in view]
        self.fields = {each.key: each for each in (*fields, *view, *(sheet.count for sheet in sheets))}
        self.sheet_of = {key: sheet for sheet in sheets for key in sheet.columns}

    def active(self, draft: Draft) -> list[str]:
        """The draft's keys that the scenario uses now. The rest wait, with what was typed in them."""
        return [f"{key}[]" if key in self.sheet_of else key for key in self.stated]

    def in_use(self, draft: Draft) -> list[str]:
        """The fields behind `active`, whether each is a cell or a column."""
        return [name.removesuffix("[]") for name in self.active(draft)]

    def column(self, draft: Draft, key: str) -> list[Any]:
        return list(draft[f"{key}[]"][: self.sheet_of[key].rows(draft)])

    def held(self, draft: Draft) -> dict[str, Any]:
        """Each input in use that holds something: its cell, or its column from its first period on."""
        held = {}
        for name in self.active(draft):
            key = name.removesuffix("[]")
            if name != key:
                held[key] = self.column(draft, key)[self.fields[key].skip :]
            elif draft[key] is not None:
                held[key] = draft[key]
        return held

    def document(self, draft: Draft) -> Document:
        """The draft in the shape of a scenario file, whether or not it is valid."""
        document: Document = {"format": 1, "kind": self.kind}
        for name in self.active(draft):
            spec = self.fields[name.removesuffix("[]")]
            cell = draft[name] if name == spec.key else self.column(draft, spec.key)[spec.skip :]
            if isinstance(cell, list) and spec.kind == "text":
                cell = [text or "" for text in cell]
            if cell is not None or not spec.optional:
                group, _, last = spec.key.rpartition(".")
                # To a scenario, null means the default. A required box that was emptied must not pass as one.
                (document.setdefault(group, {}) if group else document)[last] = "" if cell is None else cell
        return document

    def problems(self, draft: Draft) -> Iterator[Message]:
        """Cells that are empty, unreadable or out of place."""
        for name in self.active(draft):
            spec = self.fields[name.removesuffix("[]")]
            if name == spec.key:
                yield from filter(None, [spec.problem(draft[name])])
                continue
            for row, cell in enumerate(self.column(draft, spec.key)):
                if row < spec.skip and cell is not None:
                    yield self.sheet_of[spec.key].at(row, STRAY.about(spec.key))
                elif row >= spec.skip and (problem := spec.problem(cell)):
                    yield self.sheet_of[spec.key].at(row, problem)

    def draft(self, document: Document) -> Draft:
        """The draft of a scenario, or of a link whose sender had not finished correcting it."""
        with suppress(InputError):
            document = self.schema(**document).to_dict()
        draft = {key: spec.default for key, spec in self.fields.items()}
        for key, cell in self.cells(without(document, "format", "kind", "view")):
            spec, is_column = self.fields.get(key), isinstance(cell, list) and key in self.sheet_of
            if (
                spec is None
                or key not in self.stated
                or not all(map(spec.holds, cell if is_column else [cell]))
            ):
                raise InputError(DAMAGED)
            if is_column:
                draft[f"{key}[]"] = [None] * spec.skip + cell
            else:
                draft[key] = None if cell == "" else cell
        view = document.get("view")
        for key in self.view:
            if isinstance(view, dict) and key in view and self.fields[key].holds(view[key]):
                draft[key] = view[key]
        for sheet in self.sheets:
            count = self.count(draft, sheet)
            if sheet.count.problem(count):
                raise InputError(DAMAGED)
            draft[sheet.count.key] = draft[f"{sheet.count.key}#"] = count
        self.infer(draft, document)
        for name in self.active(draft):
            key = name.removesuffix("[]")
            if name != key and len(draft.get(name, ())) != self.sheet_of[key].rows(draft):
                raise InputError(DAMAGED)
        return draft

    def cells(self, document: Document) -> Iterator[tuple[str, Any]]:
        """What a document holds for each field: a cell, or a column."""
        return flatten(document)

    def count(self, draft: Draft, sheet: Sheet) -> int:
        """The length of a table that has just been read from a document."""
        return len(draft.get(f"{sheet.columns[0]}[]", ())) - sheet.dated

    def carry_over(self, before: Draft, draft: Draft) -> Message | None:
        """Bring into a new draft what must outlive the old one. Returns a notice if any is lost."""
        return None

    def scale(self, draft: Draft, key: str) -> Scale:
        """How to read shorthand such as 1.2m in a field."""
        is_money = key in self.stated and self.fields[key].kind == "amount"
        return Scale(draft.get("currency") or "") if is_money else Scale()

    def can_hold(self, document: Document) -> bool:
        try:
            self.draft(document)
        except InputError:
            return False
        return True

    def matches(self, document: Document, known: Document) -> bool:
        """Whether a document that this form wrote states the same case as one of the page's own."""
        return _substance(document) == _as_written(self, json.dumps(known))

    def field_for(self, draft: Draft, key: str) -> str:
        """The field beside which a message about a scenario's key belongs; empty if there is none."""
        while key and key not in self.fields:
            key = key.rpartition(".")[0]
        return key

    def refresh(self, draft: Draft) -> None:
        """Bring up to date the cells that follow from others."""

    def infer(self, draft: Draft, document: Document) -> None:
        """Set the switches that a document implies."""

    def edited(self, draft: Draft, key: str, before: Draft, last: Any) -> Message | None:
        """Follow an edit through, given the draft before it and the last good outcome. Returns a notice."""
        for sheet in self.sheets:
            if key == sheet.count.key and not sheet.count.problem(draft[key]):
                return self.resize(draft, sheet, int(draft[key]))
        return None

    def resize(self, draft: Draft, sheet: Sheet, count: int) -> Message | None:
        """Lengthen or shorten a table. Rows taken away are kept, and come back with what they held."""
        draft[f"{sheet.count.key}#"] = count
        for key in sheet.columns:
            cells = draft.get(f"{key}[]")
            while cells and len(cells) < sheet.rows(draft):
                cells.append(self.next_cell(key, cells[-1]))
        return None

    def next_cell(self, key: str, above: Any) -> Any:
        """What a new row starts with."""
        return None
