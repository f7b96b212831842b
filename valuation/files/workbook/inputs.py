"""The sheet of inputs: what may be changed, what was fixed at export, and what had to be solved."""

from collections.abc import Iterable, Sequence

from valuation.files.workbook.formula import MATCH, Ref, Span
from valuation.files.workbook.grid import Book, Role, Row, Unit
from valuation.messages import N_
from valuation.model.limits import Range
from valuation.model.scenario import Series

KINDS = {
    Role.INPUT: N_("Input"),
    Role.FIXED: N_("Fixed at export"),
    Role.SOLVED: N_("Solved at export"),
    Role.FORMULA: N_("Formula"),
}


def given(key: str) -> Ref:
    """An input, whether it is one figure or one for each date."""
    return Ref(f"in_{key}")


def chosen(key: str) -> Ref:
    """The place of a drop-down's choice in its list, from 1."""
    return Ref(f"{key}_number")


class InputSheet:
    """Each row says in words which kind it is, so that nothing rests on colour."""

    def __init__(self, book: Book, dates: Sequence[str] = ()) -> None:
        self.say = say = book.local.say
        self.sheet = book.sheet(say("Inputs"))
        self.sheet.header(say("Year") if dates else "", dates, say("Value"), say("Kind"))
        if dates:
            self.sheet.paragraph(
                say("Change the boxed cells. A single value feeds every year; overwrite a year to vary it.")
            )
        self._lists: list[tuple[str, str, list[str]]] = []

    def row(self, key: str, label: str, unit: Unit, role: Role) -> Row:
        return self.sheet.row(given(key).key, label, unit, self.say(KINDS[role]))

    def figures(
        self,
        key: str,
        label: str,
        unit: Unit,
        allowed: Range,
        figures: Series,
        dates: Iterable[int] = (),
        role: Role = Role.INPUT,
    ) -> Row:
        """One figure, which feeds each of `dates`, or one for each. Figures beyond the dates are left out."""
        row = self.row(key, label, unit, role)
        row.allowed = allowed
        if not isinstance(figures, tuple):
            return row.put_single(figures, role).put(dates, given(key).single)
        for date, figure in zip(dates, figures, strict=False):
            row.put(date, figure, role)
        return row

    def setting(self, key: str, label: str, text: str) -> None:
        """A choice that decided which rows the workbook has."""
        self.row(key, label, Unit.TEXT, Role.FIXED).put_single(text, Role.FIXED)

    def choice(self, key: str, label: str, options: dict[str, str], current: str) -> None:
        """A drop-down. Its list is laid out by `close`."""
        names = [self.say(name) for name in options.values()]
        row = self.row(key, label, Unit.TEXT, Role.INPUT).put_single(self.say(options[current]), Role.INPUT)
        row.allowed = Span(Ref(f"{key}_1"), Ref(f"{key}_{len(names)}"))
        self._lists.append((key, label, names))

    def close(self) -> None:
        for key, label, names in self._lists:
            self.sheet.section(self.say("List: {name}", name=label))
            for place, name in enumerate(names, 1):
                row = self.sheet.row(f"{key}_{place}", self.say("Choice {number}", number=place), Unit.TEXT)
                row.put_single(name)
            options = self.sheet.book.rows[given(key).key].allowed
            row = self.sheet.row(chosen(key).key, self.say("Number of the choice in use"), Unit.WHOLE)
            row.put_single(MATCH(given(key), options, 0))
