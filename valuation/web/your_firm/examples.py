"""Cases to start from: a made-up firm, and examples from textbooks."""

import streamlit as st

from valuation.files.published import published
from valuation.messages import N_, Message
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document
from valuation.web.reader import _, plain

MADE_UP = {
    "format": 1,
    "kind": "firm",
    "currency": "US$ M",
    "fcf": [42, 48, 55, 63, 69, 74, 77, 80],
    "debt": [420, 405, 385, 360, 335, 310, 295, 285, 280],
    "ku": 0.105,
    "kd": 0.07,
    "tax_rate": 0.3,
    "terminal": {"growth": 0.025},
    "investment": 800,
    "cash": 25,
    "shares": 40,
    "labels": [str(year) for year in range(2026, 2035)],
}
FIVE_INPUTS = {"fcf": [100, 100, 100], "debt": [150, 100, 50, 0], "ku": 0.12, "kd": 0.08, "tax_rate": 0.3}

_BERK = N_("Berk and DeMarzo, Corporate Finance, chapter 18. Figures seen second-hand.")
_TORO = N_("Fernández, SSRN 256987. Results seen second-hand; inputs reconstructed from them.")
TEXTBOOKS = {
    "avco-rfx": (N_("Avco: a project at target leverage"), _BERK),
    "avco-acquisition": (N_("Avco: an acquisition that grows"), _BERK),
    "anttoz": (N_("Anttoz: a debt schedule, then growth"), N_("MIT OpenCourseWare 15.402 (Lewellen, 2003).")),
    "ehrhardt-daves-ke-below-ku": (
        N_("When Ke is rightly below Ku"),
        N_("Ehrhardt and Daves (1999), section III.B."),
    ),
    "toro-fernandez": (N_("Toro, by Fernández's formula"), _TORO),
    "toro-miles_ezzell": (N_("Toro, by Miles and Ezzell"), _TORO),
}


def _start(case: Case, document: Document, credit: str) -> None:
    case.load_keeping_view(document, Message(credit))
    st.session_state["examples"] = False


def picker(case: Case) -> None:
    fold = st.popover(_("Examples"), icon=":material/menu_book:", key="examples", on_change="rerun")
    if not fold.open:
        return
    choices = {
        "five": (FIVE_INPUTS, N_("The simplest case"), N_("Five inputs, to overwrite with your own.")),
        "made_up": (MADE_UP, N_("A manufacturer, over eight years"), N_("A made-up firm.")),
    } | {
        name: (published()[name].scenario | {"name": _(title)}, title, credit)
        for name, (title, credit) in TEXTBOOKS.items()
    }
    with fold, st.container(gap=None):
        for name, (document, title, credit) in choices.items():
            label = f"**{plain(_(title))}**"
            st.button(
                label, key=f"example_{name}", type="tertiary", on_click=_start, args=(case, document, credit)
            )
            st.caption(plain(_(credit)))
