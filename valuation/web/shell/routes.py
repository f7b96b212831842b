"""The pages, and the way from one to another. A case travels as a document, so no page imports another."""

from dataclasses import dataclass

import streamlit as st

from valuation.messages import N_, InputError, Message
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document
from valuation.web.reader import reader

MENU = {
    "home": N_("WACC Lab"),
    "wacc_circularity": N_("WACC circularity"),
    "ke_as_shield_risk": N_("Shields at Ke"),
    "deductible_dividends": N_("Deductible dividends"),
    "integrated_vs_classical": N_("Tax systems"),
    "practice": N_("Practice"),
    "your_firm": N_("Your firm"),
    "cost_of_equity": N_("Cost of equity"),
}

PAGE_FOR_KIND = {
    "firm": "your_firm",
    "tax_system": "integrated_vs_classical",
    "cost_of_equity": "cost_of_equity",
}


def script_of(slug: str) -> str:
    return "app.py" if slug == "home" else f"pages/{slug}.py"


@dataclass(frozen=True)
class Delivery:
    document: Document
    notice: Message | None
    is_whole: bool


def hand_over(slug: str, document: Document, notice: Message | None = None, *, is_whole: bool = True) -> None:
    """Go to another page with a case for it, or with some keys for the case that it has; None removes one."""
    st.session_state[f"for:{slug}"] = Delivery(document, notice, is_whole)
    st.switch_page(script_of(slug), query_params=reader().params())


def take_delivery(case: Case) -> None:
    """Load what another page has sent. If it does not fit, say why and keep the case."""
    sent: Delivery | None = st.session_state.pop(f"for:{case.slug}", None)
    if sent is None:
        return
    document = sent.document if sent.is_whole else case.form.document(case.draft) | sent.document
    view = document.get("view")
    try:
        case.load_keeping_view(
            {key: item for key, item in document.items() if item is not None},
            sent.notice,
            **view if isinstance(view, dict) else {},
        )
    except InputError as error:
        case.notice = Message(
            "That case could not be opened here, so yours is unchanged. {reason}", reason=error.problems[0]
        )
