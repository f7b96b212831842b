"""Headline figures, and the warnings that go under them."""

from collections.abc import Iterable

import streamlit as st

from valuation.messages import Message
from valuation.web.forms.case import Case
from valuation.web.forms.widgets import describe
from valuation.web.reader import plain


def figures(*items: tuple[str, str]) -> None:
    """A row of headline figures, each a label and its text."""
    with st.container(horizontal=True, gap="medium"):
        for label, figure in items:
            st.metric(plain(label), figure, width="content")


def cautions(case: Case, warnings: Iterable[Message]) -> None:
    """A valuation's warnings, in one box under its headline."""
    if lines := [plain(describe(case, warning)) for warning in warnings]:
        st.warning(
            lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines),
            icon=":material/warning:",
        )
