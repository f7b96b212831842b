"""The frame that every page shares: menu, question, inputs, headline, charts, and the sections below."""

import json
import time
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from valuation.messages import InputError
from valuation.web.forms.case import Case, case_of
from valuation.web.forms.widgets import buttons, refusals_shown, show_errors
from valuation.web.reader import _, plain, reader
from valuation.web.shell import toolbar
from valuation.web.shell.address import ONE_HISTORY_ENTRY_A_PAGE, open_link, publish
from valuation.web.shell.menu import menu
from valuation.web.shell.page import MENU, Demo, Page

PAUSE = 0.08
"""Seconds of quiet after the headline, and after the first charts. The browser draws all that arrives
together in one go, so without a gap the headline would wait for Plotly."""
FIRST_VISIT = 6


@cache
def _style_sheet() -> str:
    return Path(__file__).with_name("style.css").read_text(encoding="utf-8")


@st.fragment(run_every=24 * 3600)
def _rejoin() -> None:
    """A page with a timer reruns when it reconnects. Otherwise a new server would drop its first edit."""


def _dress(page: Page) -> None:
    """The tab's title, the styles, the page's language, and our words over the few that Streamlit fixes."""
    title = _(MENU[page.slug]) + " · WACC Lab" * (page.slug != "home")
    st.set_page_config(page_title=title, page_icon="⚖️", layout="wide")
    words = {"upload": _("Choose a file"), "limit": _("10 MB at most")}
    settings = "".join(f"--{name}: {json.dumps(said, ensure_ascii=False)};" for name, said in words.items())
    size = "font-size: clamp(16px, 1.46vw, 30px) !important;" if reader().presenting else ""
    st.html(f"<style>{_style_sheet()} :root {{{settings}{size}}}</style>")
    with st.container(key="script"):
        st.html(
            f"<script>document.documentElement.lang = '{reader().language}';"
            f"{ONE_HISTORY_ENTRY_A_PAGE}</script>",
            unsafe_allow_javascript=True,
        )
        _rejoin()


def _refuse_link(error: InputError) -> None:
    st.title(_("This link cannot be opened"), anchor=False)
    st.error(plain(_(error.problems[0])), icon=":material/link_off:")
    st.button(
        _("Open this page without the link"),
        key="drop_link",
        on_click=st.query_params.from_dict,
        args=(reader().params(),),
    )


def _question(case: Case, demo: Demo, outcome: Any) -> None:
    with st.container(border=True, key="question", gap="xsmall"):
        st.markdown(f":material/school: **{plain(_(demo.question))}**")
        name = next(name for name, each in case.page.demos.items() if each is demo)
        fold = st.expander(_("Reveal the answer"), key=f"answer_{name}", on_change="rerun")
        if fold.open:
            before = case.page.evaluate(case.form.schema(**demo.start))
            fold.markdown(plain(_(demo.answer(before, outcome))))


def _charts(case: Case, outcome: Any, places: slice) -> None:
    for place, chart in list(enumerate(case.page.charts))[places]:
        with st.container(key=f"chart_{place}", gap="xxsmall"):
            chart(case, outcome)


def _sections(case: Case, outcome: Any) -> None:
    """Only the chosen section is computed."""
    labels = {name: _(label) for name, (label, _draw) in case.page.sections.items()}
    with st.container(key="sections"):
        chosen = buttons(case, "section", labels, label_visibility="collapsed")
    with st.container(key=f"section_{chosen}"), refusals_shown(case):
        case.page.sections[chosen][1](case, outcome)


def _below(case: Case, outcome: Any, recognised: list[Any]) -> None:
    page = case.page
    with st.container():
        for compare in (item for item in recognised if not isinstance(item, Demo)):
            fold = st.expander(
                _("Against the source: its printed figures beside ours"),
                icon=":material/fact_check:",
                key="against",
                on_change="rerun",
            )
            if fold.open:
                with fold:
                    compare(case, outcome)
    if page.sections and outcome is not None:
        _sections(case, outcome)
    if page.footer:
        page.footer()
    if page.source:
        st.caption(plain(_("Source: {citation}.", citation=page.source)))


def show(page: Page) -> None:
    """Draw a page. The headline is sent first, and the rest fills in around it."""
    _dress(page)
    case, presenting = case_of(page), reader().presenting
    top = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="top")
    try:
        open_link(case)
    except InputError as error:
        with top:
            menu(page.slug)
        _refuse_link(error)
        return

    outcome = case.evaluate()
    heading = st.container(horizontal=True, vertical_alignment="center", key="heading")
    notices = st.container(key="notices", gap="xsmall")
    share = page.input_share - 0.04 * presenting
    left, right = st.container(key="body").columns([share, 1 - share], gap="medium")
    with right.container(key="headline", gap="xxsmall"):
        if outcome is None:
            show_errors(case, case.problems)
        else:
            page.headline(case, outcome)

    # On a first visit the browser has the headline's own scripts to fetch, and Plotly's would hold them up.
    time.sleep(PAUSE * (1 if st.session_state.get("drawn") else FIRST_VISIT))
    st.session_state["drawn"] = True
    plots = right.container(key="charts", horizontal=True)
    if outcome is not None:
        with plots:
            _charts(case, outcome, slice(2))
    time.sleep(PAUSE)

    link = publish(case)
    if not presenting:
        with top:
            menu(page.slug)
    with heading:
        st.title(_(page.question), anchor=False)
        with st.container(horizontal=True, gap="xsmall", width="content", key="actions"):
            toolbar.actions(case, link)
    recognised = [] if outcome is None else page.recognise(case.document)
    with notices:
        if page.lead:
            st.markdown(plain(_(page.lead)))
        if case.notice:
            st.info(plain(_(case.notice)), icon=":material/info:")
            case.notice = None
        if link is None:
            st.info(
                _("This case is too large for a link. Share it as a scenario file."),
                icon=":material/link_off:",
            )
        for demo in (item for item in recognised if isinstance(item, Demo)):
            _question(case, demo, outcome)
    with left.container(key="inputs", gap="xsmall"):
        page.inputs(case)
    if outcome is not None:
        with plots:
            _charts(case, outcome, slice(2, None))
    if not presenting:
        _below(case, outcome, recognised)
