"""One thing that can be typed or chosen: how it is read, shown and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from valuation.files.numbers import parse_amount, parse_rate, parse_ratio
from valuation.locale import Localizer, Mark
from valuation.messages import InputError, Message
from valuation.model import input_table
from valuation.model.limits import Range
from valuation.model.scenario import Scenario

Kind = input_table.Kind | Literal["set", "document"]

NUMBERS = ("rate", "amount", "ratio", "whole")


def _is_firm(document: dict[str, Any]) -> bool:
    try:
        return isinstance(Scenario(**document), Scenario)
    except InputError:
        return False


@dataclass(frozen=True)
class Field:
    """One input. Its key is its path in the scenario, which is also how messages name it."""

    key: str
    kind: Kind
    label: str
    default: Any = None
    help: str = ""
    optional: bool = False
    options: Mapping[Any, str] = field(default_factory=dict)
    allowed: Range | None = None
    symbol: str = ""
    hint: str = ""
    """Shown in the box while it is empty."""
    heading: str = ""
    """A shorter label, for a column."""
    skip: int = 0
    """Leading rows of its column that hold nothing: 1 for a flow, which date 0 does not have."""

    @classmethod
    def of(cls, declared: input_table.Input, **changes: Any) -> Self:
        """The field for an input of the model. Its range is left to the scenario, which knows the year."""
        shared = ("key", "kind", "label", "symbol", "help", "options", "default", "heading")
        made = cls(**{name: getattr(declared, name) for name in shared}, skip=declared.first or 0)
        return replace(made, **changes)

    def title(self, local: Localizer) -> str:
        """The words, then the symbol: “Cost of debt, Kd”."""
        words = local.say(self.label)
        return f"{words}, {local.translate(self.symbol)}" if self.symbol else words

    def _parse(self, text: str, decimal: Mark) -> float:
        if self.kind == "rate":
            return parse_rate(text)
        return parse_ratio(text) if self.kind == "ratio" else parse_amount(text, decimal)

    def read(self, text: str | None, decimal: Mark) -> float | str | None:
        """The cell for what was typed."""
        if not text or not text.strip():
            return None
        try:
            return self._parse(text, decimal) if self.kind in NUMBERS else text
        except InputError:
            return text

    def show(self, cell: float | str | None, local: Localizer) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        return local.exact(cell, percent=self.kind == "rate")

    def problem(self, cell: Any) -> Message | None:
        """What is wrong with one cell, taken alone."""
        if self.kind not in NUMBERS or (cell is None and self.optional):
            return None
        if isinstance(cell, str):
            try:
                self._parse(cell, ".")
            except InputError as error:
                return error.problems[0].about(self.key)
        if cell is None or isinstance(cell, str):
            return Message("Enter a number.", field=self.key)
        if self.allowed and not self.allowed.holds(cell):
            return self.allowed.problem(self.key)
        if self.kind == "whole" and cell != int(cell):
            return Message("Enter a whole number.", field=self.key)
        return None

    def holds(self, cell: Any) -> bool:
        """Whether a cell from a link or a file is of a type that this field could have stored."""
        match self.kind:
            case "switch":
                return isinstance(cell, bool)
            case "choice":
                return isinstance(cell, str | int) and (not self.options or cell in self.options)
            case "document":
                return cell is None or (isinstance(cell, dict) and _is_firm(cell))
        is_number = self.kind in NUMBERS and type(cell) in (int, float) and abs(cell) < 1e308
        return (
            is_number
            or cell is None
            or (isinstance(cell, str) and cell == cell.encode(errors="ignore").decode())
        )
