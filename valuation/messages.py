"""Sentences for people, kept as template and figures so that any layer can translate them later."""

from collections.abc import Callable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import Self


def N_(text: str) -> str:
    """Mark a string for the catalogues; it is translated where it is shown."""
    return text


class Plural(str):
    """A template with two forms. Its sentence's `count` chooses one, by the rule of the reader's language.

    As a string it is the singular, which is also its key in the catalogues.
    """

    plural: str

    def __new__(cls, singular: str, plural: str) -> Self:
        self = super().__new__(cls, singular)
        self.plural = plural
        return self

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return str(self), self.plural


def in_english(template: str, count: object = None) -> str:
    return template.plural if isinstance(template, Plural) and count != 1 else template


class Rate(float):
    """A fraction that a sentence shows as a percentage."""


class Amount(float):
    """A sum of money, or any plain figure, in a sentence."""


class Count(int):
    """A whole number that a sentence shows with thousands marks, unlike a year."""


def show_amount(number: float, digits: int = 2) -> str:
    """An amount in English notation, never as minus zero, and rounded as a spreadsheet would round it.

    16.075 is a hair less than that in binary; cut to 15 digits first, it shows as 16.08.
    """
    if abs(number) < 1e18:
        text = f"{Decimal(f'{number:.15g}').quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP):,f}"
    else:
        text = f"{number:.6e}"
    return text.lstrip("-") if not text.strip("-0.") else text.replace("-", "−")


def show_rate(fraction: float, digits: int = 2) -> str:
    """A fraction as a percentage in English notation."""
    return show_amount(100 * fraction, digits) + "%"


def fill(
    template: str,
    params: Mapping[str, object],
    translate: Callable[[str, object], str] = in_english,
    notation: Callable[[str], str] = str,
) -> str:
    """Translate a template and put its figures in, rewriting each through `notation`."""

    def show(param: object) -> object:
        match param:
            case Message():
                return fill(param.template, param.params, translate, notation)
            case Rate():
                return notation(show_rate(param))
            case Amount():
                return notation(show_amount(param))
            case Count():
                return notation(f"{param:,}")
        return param

    shown = {name: show(param) for name, param in params.items()}
    return translate(template, params.get("count")).format_map(shown)


class Message(str):
    """An English sentence that remembers how it was made.

    `field` is the scenario key that it is about, such as `terminal.growth`. A `year` among the
    parameters also locates the cell: years count from 1 and dates from 0.
    """

    template: str
    params: dict[str, object]
    field: str

    def __new__(cls, template: str, /, field: str = "", **params: object) -> Self:
        self = super().__new__(cls, fill(template, params))
        self.template, self.field, self.params = template, field, params
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.template,), {"field": self.field, **self.params}

    def about(self, field: str) -> "Message":
        """The same sentence, attached to another field."""
        return Message(self.template, field=field, **self.params)

    def with_field(self) -> str:
        """The sentence after its field's key, as the library and the command print it."""
        return f"{self.field}: {self}" if self.field else str(self)


class InputError(ValueError):
    """Input that cannot be valued. Each of its `problems` names the field and the remedy."""

    def __init__(self, *problems: Message) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(problem.with_field() for problem in self.problems)
