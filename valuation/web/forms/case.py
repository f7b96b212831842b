"""One visitor's case on one page. It lives outside the widgets, so it survives a change of page."""

from collections import deque
from collections.abc import Callable, Collection
from itertools import islice
from typing import Any, TypeVar

import streamlit as st

from valuation.messages import InputError, Message
from valuation.model.engine.cautions import wrong_units
from valuation.web.forms.form import Document, Draft
from valuation.web.reader import reader
from valuation.web.shell.page import Page, page_named, script_of

MOST_PROBLEMS = 12

T = TypeVar("T")


class Case:
    def __init__(self, page: Page) -> None:
        self.page, self.form = page, page.form
        self.draft = self.form.draft(page.example)
        self.document: Document = {}
        self.problems: tuple[Message, ...] = ()
        self.last_outcome: Any = None
        self.touched = False
        """Whether this run began with an edit on the page."""
        self.loads = 0
        self.replaced: Draft | None = None
        """The visitor's own inputs, from when something replaced them until the next edit."""
        self.notice: Message | None = None
        self.readings: dict[str, list[Message]] = {}
        """For the field or table last edited: how what was typed was taken."""
        self.done: dict[str, float] = {}
        """For each table, the latest of its edits that has been applied."""
        self.addresses: deque[str] = deque(maxlen=50)
        """What the address bar has been told to hold."""
        self._results: dict[str, tuple[object, Any]] = {}

    def touch(self) -> None:
        self.touched, self.readings, self.replaced = True, {}, None

    def load(self, document: Document, notice: Message | None = None) -> None:
        """Replace every input. Raises `InputError`, and changes nothing, if the document does not fit."""
        before, self.draft = self.draft, self.form.draft(document)
        self.touch()
        self.loads, self.notice, self.last_outcome = self.loads + 1, notice, None
        old = self.form.document(before)
        if old != self.page.opening and not self.page.recognise(old):
            self.replaced = before

    def undo(self) -> None:
        self.draft, self.last_outcome = self.replaced or self.draft, None
        self.touch()

    def load_keeping_view(self, document: Document, notice: Message | None = None) -> None:
        """Replace the case, but keep the page's settings, a pinned case among them."""
        self.load(document | {"view": self.view()}, notice)

    def set(self, key: str, cell: Any) -> None:
        before, self.draft[key] = dict(self.draft), cell
        self.touch()
        if notice := self.form.edited(self.draft, key, before, self.last_outcome):
            self.notice = notice

    def view(self) -> Document:
        return {key: self.draft[key] for key in self.form.view}

    def number(self, key: str) -> Any:
        """A view field's number, or None if it is optional and empty. Raises `InputError` for a bad one."""
        if problem := self.form.fields[key].problem(self.draft[key]):
            raise InputError(problem)
        return self.draft[key]

    def is_flagged(self, problem: Message) -> bool:
        """Whether a view field shows this problem beside itself."""
        key = problem.field
        return key in self.form.view and problem == self.form.fields[key].problem(self.draft[key])

    def pick(self, key: str, options: Collection[Any]) -> Any:
        """A choice whose options depend on the case: the one made, if it is still on offer."""
        return self.draft[key] if self.draft[key] in options else next(iter(options))

    def evaluate(self) -> Any:
        """The outcome of the present inputs; None, with `problems` set, if they have none."""
        self.document = self.form.document(self.draft)
        self.problems = tuple(islice(self.form.problems(self.draft), MOST_PROBLEMS))
        if not self.problems:
            try:
                self.last_outcome = self.remember(
                    "outcome", lambda: self.page.evaluate(self.form.schema(**self.document))
                )
            except InputError as error:
                # A rate in the wrong unit is often the real cause of a refusal.
                rates = {key: self.document.get(key) for key in ("ku", "first_year_ke", "kd")}
                hints = wrong_units({key: rate for key, rate in rates.items() if isinstance(rate, float)})
                self.problems = (*error.problems, *hints)
        return None if self.problems else self.last_outcome

    def remember(self, purpose: str, compute: Callable[[], T], *settings: object) -> T:
        """A result that is computed again only when the inputs or its own settings change."""
        question = (self.document, settings)
        if purpose not in self._results or self._results[purpose][0] != question:
            self._results[purpose] = (question, compute())
        return self._results[purpose][1]


def case_of(page: Page) -> Case:
    key = f"case:{page.slug}"
    if key not in st.session_state:
        st.session_state[key] = Case(page)
    return st.session_state[key]


def case_on(slug: str) -> Case:
    return case_of(page_named(slug))


def go_to(slug: str) -> None:
    st.switch_page(script_of(slug), query_params=reader().params())
