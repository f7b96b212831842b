"""The building blocks of an input schema: checked numbers, and pydantic's errors in our own words."""

import math
from collections.abc import Mapping
from datetime import date, datetime
from difflib import get_close_matches
from functools import partial
from numbers import Real
from typing import Any, ClassVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from valuation.messages import InputError, Message
from valuation.model.input_table import Input
from valuation.model.limits import AMOUNT, MAX_ITEMS, MAX_PERIODS, Range
from valuation.model.periods import UNIT, in_periods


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
        raise InputError(Message("Give a list with one number for each {unit}.", unit=UNIT))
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


def _date(given: Any) -> str:
    """A day in ISO form, the only one that cannot be read with its day and month swapped."""
    try:
        day = given.date() if isinstance(given, datetime) else given
        return date.fromisoformat(day.isoformat() if isinstance(day, date) else day).isoformat()
    except (TypeError, ValueError):
        raise InputError(
            Message(
                "“{text}” is not a date. Write year, month and day, as in 2027-06-30.", text=excerpt(given)
            )
        ) from None


def _checked(declared: Input, given: Any) -> Any:
    """What was given for an input, checked as its row in the table says."""
    if declared.allowed is not None:
        if declared.first is None:
            return _number(declared.allowed, given)
        return _series(declared.allowed, declared.first, declared.single, given)
    if declared.kind == "list" and not (isinstance(given, list | tuple) and len(given) <= MAX_ITEMS):
        raise InputError(Message("Give a list, of {limit} entries at most.", limit=MAX_ITEMS))
    return _date(given) if declared.kind == "date" else given


def _not_boolean(given: Any) -> Any:
    given = _unwrapped(given)
    return str(given).lower() if isinstance(given, bool) else given


WHOLE_CHOICE = BeforeValidator(_not_boolean)
"""For a choice among whole numbers: NumPy's count as such, and true is not 1."""


class Part(BaseModel):
    """A frozen group of inputs that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    table: ClassVar[Mapping[str, Input]] = {}
    prefix: ClassVar[str] = ""
    """With `table`, where this group's inputs are declared."""

    @field_validator("*", mode="before")
    @classmethod
    def _as_declared(cls, given: Any, info: ValidationInfo) -> Any:
        declared = cls.table.get(f"{cls.prefix}{info.field_name}")
        return given if declared is None else _checked(declared, given)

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

    def get(self, key: str) -> Any:
        """The input at a key such as `terminal.growth`; None if it or its group is absent."""
        group, _, name = key.rpartition(".")
        holder = getattr(self, group) if group else self
        return None if holder is None else getattr(holder, name)

    def to_dict(self) -> dict[str, Any]:
        """The inputs as they stand in a scenario file."""
        return {name: _plain(item) for name, item in self if item is not None}


def _plain(item: Any) -> Any:
    if isinstance(item, Part):
        return item.to_dict()
    return [_plain(each) for each in item] if isinstance(item, tuple) else item


def _per_year(given: Mapping[str, Any]) -> int:
    """The periods in a year of a case that was refused, where that much can be told."""
    timing = given.get("timing")
    stated = timing.get("per_year") if isinstance(timing, dict) else getattr(timing, "per_year", 1)
    return next((count for count in (2, 4, 12) if isinstance(stated, Real) and stated == count), 1)


class Validated(Part):
    """A whole case. Building one from bad input raises `InputError`."""

    def __init__(self, /, **given: Any) -> None:
        try:
            super().__init__(**given)
        except ValidationError as error:
            problems = [p for detail in error.errors()[:20] for p in _explain(type(self), detail)]
            raise InputError(*(in_periods(p, _per_year(given)) for p in problems)) from None

    def replace(self, **changes: Any) -> Any:
        """A validated copy with some inputs changed; None removes one."""
        merged = self.to_dict() | changes
        return type(self)(**{name: item for name, item in merged.items() if item is not None})


def _known_keys(model: type[BaseModel], prefix: str = "") -> dict[str, str]:
    """Every key of a schema, nested ones too: its full path, and its last word."""
    keys = {}
    for name, info in model.model_fields.items():
        keys[prefix + name] = name
        for option in get_args(info.annotation) or (info.annotation,):
            if isinstance(option, type) and issubclass(option, BaseModel):
                keys |= _known_keys(option, f"{prefix}{name}.")
    return keys


def _nearest_key(model: type[BaseModel], path: str) -> str:
    keys = _known_keys(model)
    moved = [full for full, last in keys.items() if last == path.rpartition(".")[2]]
    misspelt = get_close_matches(path, [key for key in keys if "." not in key], n=1, cutoff=0.9)
    return (misspelt or moved[-1:] or get_close_matches(path.lower(), keys, n=1, cutoff=0))[0]


def _explain(model: type[BaseModel], detail: Mapping[str, Any]) -> list[Message]:
    match detail["loc"]:
        case (*group, int(row), str(name)):
            problems = _explain(model, {**detail, "loc": (*group, name)})
            return [Message("Row {row}: {problem}", field=p.field, row=row + 1, problem=p) for p in problems]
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
