"""Languages and number conventions. The catalogues are read as they are, so nothing needs compiling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Literal, TypeGuard

from valuation.messages import Message, fill, in_english, show_amount, show_rate

Mark = Literal[".", ","]

FOLDER = Path(__file__).parent
LANGUAGES = {"en": "English", "es": "Español", "pt": "Português"}
UNDEFINED = "—"

_SWAP_MARKS = str.maketrans(".,", ",.")


@cache
def _catalogue(language: str) -> dict[str, tuple[str, ...]]:
    """Each template's translation: one form, or a singular and a plural."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    with (FOLDER / f"{language}.po").open("rb") as file:
        entries = [(_forms(entry.id), _forms(entry.string)) for entry in read_po(file) if not entry.fuzzy]
    return {english[0]: forms for english, forms in entries if english[0] and all(forms)}


def _forms(text: str | Sequence[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


@dataclass(frozen=True)
class Localizer:
    """How one reader is addressed: a language, and a decimal mark that is chosen apart from it."""

    language: str = "en"
    decimal: Mark = "."

    def translate(self, template: str, count: object = None) -> str:
        """A template in the reader's language. Each of ours keeps the singular for exactly one."""
        forms = _catalogue(self.language).get(template)
        return in_english(template, count) if forms is None else forms[0 if count == 1 else -1]

    def say(self, text: str, /, **params: object) -> str:
        """A marked string or a `Message`, translated, with its figures in the reader's convention."""
        if isinstance(text, Message):
            return fill(text.template, text.params, self.translate, self.notation)
        return fill(text, params, self.translate, self.notation)

    def notation(self, english: str) -> str:
        """A number written as 1,234.5, rewritten in the reader's convention."""
        return english.translate(_SWAP_MARKS) if self.decimal == "," else english

    def amount(self, number: float | None, digits: int = 2) -> str:
        return self.notation(show_amount(number, digits)) if _is_defined(number) else UNDEFINED

    def rate(self, fraction: float | None, digits: int = 2) -> str:
        return self.notation(show_rate(fraction, digits)) if _is_defined(fraction) else UNDEFINED

    def rounded(self, number: float, figures: int) -> str:
        """An amount to so many significant figures, for a sentence."""
        size = math.floor(math.log10(abs(number))) if number else 0
        return self.amount(round(number, figures - 1 - size), max(0, figures - 1 - size))

    def exact(self, number: float, *, percent: bool = False) -> str:
        """A number with all its digits, as an input shows it. Reading it back gives the same float."""
        digits = Decimal(repr(float(number) + 0.0)).scaleb(2 if percent else 0).normalize()
        style = "e" if abs(digits.adjusted()) > 24 else "f" if percent else ",f"
        return self.notation(format(digits, style)) + ("%" if percent else "")


def _is_defined(number: float | None) -> TypeGuard[float]:
    return number is not None and math.isfinite(number)


def browser_language(tag: str | None) -> str:
    """Our language for a browser's tag, such as `pt-BR`."""
    language = (tag or "").replace("_", "-").split("-")[0].lower()
    return language if language in LANGUAGES else "en"


def usual_decimal(language: str, tag: str | None) -> Mark:
    """The decimal mark of the browser's region.

    A browser left in English says little about someone who reads another language, so there the
    language decides, helped by the region if that is not the default one.
    """
    tag = (tag or "en").replace("_", "-")
    spoken, _, region = tag.partition("-")
    if spoken == "en":
        if language == "en" and region in ("", "US", "GB"):
            return "."
        tag = language if region == "US" else f"{language}-{region}"
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    for candidate in (tag, tag.partition("-")[0], language):
        try:
            return "," if get_decimal_symbol(Locale.parse(candidate, sep="-")) == "," else "."
        except (UnknownLocaleError, ValueError):
            continue
    return "."
