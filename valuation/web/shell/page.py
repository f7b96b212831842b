"""What a page is made of. `frame.show` draws it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from valuation.messages import N_, Message
from valuation.web.forms.form import Document, Form, without

if TYPE_CHECKING:
    from valuation.web.forms.case import Case

MENU = {
    "home": N_("WACC Lab"),
    "ke_as_shield_risk": N_("Shields at Ke"),
    "deductible_dividends": N_("Deductible dividends"),
    "wacc_circularity": N_("WACC circularity"),
    "integrated_vs_classical": N_("Tax systems"),
    "your_firm": N_("Your firm"),
    "cost_of_equity": N_("Cost of equity"),
}

PAGE_FOR_KIND = {
    "firm": "your_firm",
    "tax_system": "integrated_vs_classical",
    "cost_of_equity": "cost_of_equity",
}

Draw = Callable[["Case", Any], None]
"""Draws part of a page from the visitor's case and its outcome."""


@dataclass(frozen=True)
class Demo:
    """A question for a class: the changes that pose it, and an answer from the outcomes before and after."""

    question: str
    start: Document
    changes: Document
    answer: Callable[[Any, Any], Message]

    @property
    def document(self) -> Document:
        return {key: item for key, item in (self.start | self.changes).items() if item is not None}


@dataclass(frozen=True)
class Page:
    slug: str
    question: str
    form: Form
    example: Document
    evaluate: Callable[[Any], Any]
    """From the validated scenario to the outcome that everything else is drawn from."""
    inputs: Callable[["Case"], None]
    headline: Draw
    charts: Sequence[Draw]
    sections: Mapping[str, tuple[str, Draw]] = field(default_factory=dict)
    demos: Mapping[str, Demo] = field(default_factory=dict)
    printed: Sequence[tuple[Document, Draw]] = ()
    """Published inputs, each with what to show against the source while they stand."""
    source: str = ""
    lead: str = ""
    input_share: float = 0.31
    """Of the page's width, for the column of inputs."""
    footer: Callable[[], None] | None = None

    def _substance(self, document: Document) -> Document:
        return without(document, "name", "currency", "labels")

    @cached_property
    def opening(self) -> Document:
        """The example as the form writes it."""
        return self.form.document(self.form.draft(self.example))

    @cached_property
    def _known(self) -> list[tuple[Document, Any]]:
        known = [*self.printed, *((demo.document, demo) for demo in self.demos.values())]
        return [(self._substance(self.form.document(self.form.draft(given))), item) for given, item in known]

    def recognise(self, document: Document) -> list[Any]:
        """The demonstrations and published comparisons whose inputs are exactly these."""
        substance = self._substance(document)
        return [item for known, item in self._known if known == substance]


def script_of(slug: str) -> str:
    return "app.py" if slug == "home" else f"pages/{slug}.py"


def page_named(slug: str) -> Page:
    """Another page, imported only when it is needed."""
    return import_module(f"valuation.web.{slug}.page").PAGE
