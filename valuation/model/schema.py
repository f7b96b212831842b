"""The building blocks of an input schema: checked numbers, and pydantic's errors in our own words."""

import math
from collections.abc import Mapping
from difflib import get_close_matches
from functools import partial
from numbers import Real
from typing import Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, ValidationError, model_validator

from valuation.messages import InputError, Message
from valuation.model.limits import AMOUNT, MAX_PERIODS, Range


def excerpt(thing: object) -> str:
    """Enough of what someone wrote for them to recognise it."""
    try:
        text = str(thing).encode(errors="replace").decode()
    except (ValueError, RecursionError):  # thousands of digits, or of brackets
        return "…"
    return text if len(text) <= 40 else text[:39] + "…"


def in_year(year: int, problem: Message) -> Message:
    return Message("Year {year}: {problem}", field=problem.field, year=year, problem=problem)


def too_many_periods(count: int) -> Message:
    return Message(
        "There are {count} periods and the limit is {limit}. Shorten the forecast and add a terminal period.",
        count=count,
        limit=MAX_PERIODS,
    )


def _number(allowed: Range, given: Any) -> float:
    if given is None:
        raise InputError(Message("Enter a number."))
    is_real = type(given) is float or (isinstance(given, Real) and not isinstance(given, bool))
    if not is_real:
        raise InputError(Message("“{text}” is not a number. Enter a plain number.", text=excerpt(given)))
    try:
        figure = float(given)
    except (OverflowError, TypeError):
        raise InputError(allowed.problem()) from None
    if not math.isfinite(figure):
        raise InputError(Message("This is not a number. Enter a plain number."))
    if not allowed.holds(figure):
        raise InputError(allowed.problem())
    return figure


def _unwrapped(given: Any) -> Any:
    """NumPy's and pandas's arrays and numbers as Python's own."""
    return given.tolist() if hasattr(type(given), "tolist") else given


def _series(allowed: Range, first: int, single: bool, given: Any) -> float | tuple[float, ...]:
    given = _unwrapped(given)
    if not isinstance(given, list | tuple):
        if single:
            return _number(allowed, given)
        raise InputError(Message("Give a list with one number for each year."))
    if len(given) + first - 1 > MAX_PERIODS:
        raise InputError(too_many_periods(len(given) + first - 1))
    numbers = []
    for year, item in enumerate(given, first):
        try:
            numbers.append(_number(allowed, item))
        except InputError as error:
            raise InputError(in_year(year, error.problems[0])) from None
    return tuple(numbers)


def number(allowed: Range) -> PlainValidator:
    """A finite number in a range. Text and booleans are refused, not converted."""
    return PlainValidator(partial(_number, allowed))


def series(allowed: Range, *, first: int, single: bool = True) -> PlainValidator:
    """A list that starts at year 1 or date 0, or (where `single`) one number that stands for all."""
    return PlainValidator(partial(_series, allowed, first, single))


def _not_boolean(given: Any) -> Any:
    given = _unwrapped(given)
    return str(given).lower() if isinstance(given, bool) else given


WHOLE_CHOICE = BeforeValidator(_not_boolean)
"""For a choice among whole numbers: NumPy's count as such, and true is not 1."""


class Part(BaseModel):
    """A frozen group of inputs that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        """None for an optional key means its default."""
        if not isinstance(given, dict):
            return given
        known = cls.model_fields
        return {
            name: item
            for name, item in given.items()
            if item is not None or name not in known or known[name].is_required()
        }

    def to_dict(self) -> dict[str, Any]:
        """The inputs as they stand in a scenario file."""
        return {name: _plain(item) for name, item in self if item is not None}


def _plain(item: Any) -> Any:
    if isinstance(item, Part):
        return item.to_dict()
    return [_plain(each) for each in item] if isinstance(item, tuple) else item


class Validated(Part):
    """A whole case. Building one from bad input raises `InputError`."""

    def __init__(self, /, **given: Any) -> None:
        try:
            super().__init__(**given)
        except ValidationError as error:
            problems = [p for detail in error.errors()[:20] for p in _explain(type(self), detail)]
            raise InputError(*problems) from None

    def replace(self, **changes: Any) -> Any:
        """A validated copy with some inputs changed; None removes one."""
        merged = self.to_dict() | changes
        return type(self)(**{name: item for name, item in merged.items() if item is not None})


def _known_keys(model: type[BaseModel], prefix: str = "") -> dict[str, str]:
    """Every key of a schema, nested ones too: its full path, and its last word."""
    keys = {}
    for name, info in model.model_fields.items():
        keys[prefix + name] = name
        for option in (info.annotation, *get_args(info.annotation)):
            if isinstance(option, type) and issubclass(option, BaseModel):
                keys |= _known_keys(option, f"{prefix}{name}.")
    return keys


def _nearest_key(model: type[BaseModel], path: str) -> str:
    keys = _known_keys(model)
    moved = [full for full, last in keys.items() if last == path.rpartition(".")[2]]
    return (moved or get_close_matches(path.lower(), keys, n=1, cutoff=0))[0]


def _explain(model: type[BaseModel], detail: Mapping[str, Any]) -> list[Message]:
    field = ".".join(excerpt(part) for part in detail["loc"])
    context = detail.get("ctx", {})
    if isinstance(ours := context.get("error"), InputError):
        return [p.about(".".join(filter(None, (field, p.field)))) for p in ours.problems]
    match detail["type"]:
        case "extra_forbidden":
            problem = Message(
                "Unknown key. The nearest known one is “{key}”.", key=_nearest_key(model, field)
            )
        case "missing":
            problem = Message("This input is missing. Add it.")
        case "int_parsing_size":
            problem = AMOUNT.problem()
        case "literal_error":
            problem = Message(
                "“{text}” is not a choice here. Use one of: {choices}.",
                text=excerpt(detail["input"]),
                choices=context["expected"].replace(" or ", ", ").replace("'", ""),
            )
        case "bool_type":
            problem = Message("Use true or false.")
        case "string_too_long":
            problem = Message("Shorten this text to {limit} characters.", limit=context["max_length"])
        case "string_type" | "string_unicode":
            problem = Message("Give plain text, in quotation marks.")
        case "tuple_type" | "too_long":
            problem = Message("Give a list, of {limit} entries at most.", limit=MAX_PERIODS + 1)
        case _:
            problem = Message("Give a group of named inputs, in braces.")
    return [problem.about(field)]
