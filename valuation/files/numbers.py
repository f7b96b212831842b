"""Numbers as people type them: 8,5 and 8.5%, 1.234,5 and 1,234.5, (12) and −5."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from valuation.locale import Mark
from valuation.messages import InputError, Message
from valuation.model.schema import excerpt

LONGEST = 80

_DASHES = str.maketrans("−–—‒‐‑’`´", "------'''")
_CURRENCY = re.compile(
    r"(?:[A-Z]{1,3} ?)?\$|[€£¥₡₲₹₩]|S/\.?|Bs\.?"
    r"|(?<![A-Za-z])(?:USD|EUR|GBP|BRL|COP|CLP|MXN|ARS|PEN|UYU|CHF|CAD)(?![A-Za-z])"
)
_SHAPE = re.compile(r"(?P<digits>[0-9.,' ]*[0-9][.,]?)(?:[eE](?P<exponent>[+-]?[0-9]{1,3}))?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<mark>[.,' ])(?:[0-9]{3}(?P=mark))*[0-9]{3}")
_GROUPED_IN_LAKHS = re.compile(r"[1-9][0-9]?(?P<mark>,)(?:[0-9]{2},)+[0-9]{3}")


@dataclass(frozen=True)
class Reading:
    """What a piece of text means under each decimal mark. The two differ only for the likes of 1.250."""

    with_point: Decimal
    with_comma: Decimal
    implies: Mark | None
    """The decimal mark that the text itself gives away, if any."""
    percent: bool

    @property
    def ambiguous(self) -> bool:
        return self.with_point != self.with_comma

    def under(self, decimal: Mark) -> Decimal:
        return self.with_point if decimal == "." else self.with_comma


def _digits_under(digits: str, decimal: Mark) -> str | None:
    """Plain digits with a point, or None if the text is not well formed under this decimal mark."""
    whole, _, fraction = digits.partition(decimal)
    if grouped := _GROUPED.fullmatch(whole) or _GROUPED_IN_LAKHS.fullmatch(whole):
        whole = whole.replace(grouped["mark"], "")
    return f"{whole}.{fraction}" if (whole + fraction).isdigit() else None


def _unsigned(text: str) -> tuple[str, bool]:
    """The text without its one sign, and whether that sign is negative."""
    if text.startswith("(") and text.endswith(")"):
        return text[1:-1], True
    if text.startswith(("-", "+")):
        return text[1:], text[0] == "-"
    return (text[:-1], True) if text.endswith("-") else (text, False)


def read(text: str) -> Reading:
    """Every meaning of a typed number. Whether it is refused never depends on the reader's convention."""
    refusal = InputError(
        Message(
            "“{text}” is not a number. Type one number, such as 1250 or 12,5 or 12.5.", text=excerpt(text)
        )
    )
    # NFKC would turn 10² into 102.
    if len(text) > LONGEST or any(unicodedata.category(each) == "No" for each in text):
        raise refusal
    clean = unicodedata.normalize("NFKC", text.translate(_DASHES))
    clean = "".join(each for each in clean if unicodedata.category(each) != "Cf").strip()
    if (sign := _CURRENCY.search(clean)) and not re.search(
        r"\d.*\0.*\d", _CURRENCY.sub("\0", clean, count=1)
    ):
        clean = (clean[: sign.start()] + clean[sign.end() :]).strip()
    clean, percents = re.subn(r"^% *| *%(?=\)?$)", "", clean)
    clean, negative = _unsigned(clean)
    if percents > 1 or not (shape := _SHAPE.fullmatch(clean.strip())):
        raise refusal

    point, comma = (_digits_under(shape["digits"], mark) for mark in (".", ","))
    if point is None and comma is None:
        raise refusal
    exponent = shape["exponent"]
    if exponent and point and comma:  # 1.250e3 has no thousands mark.
        point = comma = point if "." in shape["digits"] else comma
    with_point, with_comma = (
        Decimal(f"{'-' * negative}{digits}e{exponent or 0}") for digits in (point or comma, comma or point)
    )
    if not math.isfinite(float(max(abs(with_point), abs(with_comma)))):
        raise refusal
    implies: Mark | None = "." if comma is None else "," if point is None else None
    return Reading(with_point, with_comma, implies, bool(percents))


def parse_amount(text: str, decimal: Mark = ".") -> float:
    """An amount. A lone mark before three digits follows the reader's convention."""
    reading = read(text)
    if reading.percent:
        raise InputError(
            Message("“{text}” is a percentage. Type an amount, without the sign.", text=excerpt(text))
        )
    return float(reading.under(decimal)) + 0.0


def _with_lone_mark_as_decimal(reading: Reading) -> Decimal:
    return min(reading.with_point, reading.with_comma, key=abs)


def parse_rate(text: str) -> float:
    """A percentage, with or without its sign, as a fraction. A lone mark is the decimal mark."""
    return float(_with_lone_mark_as_decimal(read(text)).scaleb(-2)) + 0.0


def parse_ratio(text: str) -> float:
    """A small plain figure such as a beta. A lone mark is the decimal mark; 80% is 0.8."""
    reading = read(text)
    return float(_with_lone_mark_as_decimal(reading).scaleb(-2 if reading.percent else 0)) + 0.0
