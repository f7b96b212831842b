"""What can be done with a page's case: pose a question, share it, reset it, present it, send it on."""

import streamlit as st

from valuation.messages import Message
from valuation.web.forms.case import Case, case_on, go_to
from valuation.web.forms.form import Document
from valuation.web.reader import _, plain, reader
from valuation.web.shell.address import link_to
from valuation.web.shell.page import Demo
from valuation.web.shell.saving import files, scenario_file


def _pose(case: Case, demo: Demo) -> None:
    case.load_keeping_view(demo.document)
    st.session_state["demos"] = False


def _demos(case: Case) -> None:
    fold = st.popover(_("Ask the class"), icon=":material/school:", key="demos", on_change="rerun")
    if fold.open:
        with fold:
            st.caption(
                _(
                    "One click sets the inputs, so take guesses first. The explanation waits until you "
                    "reveal it."
                )
            )
            for name, demo in case.page.demos.items():
                with st.container(horizontal=True, vertical_alignment="center", key=f"question_{name}"):
                    st.button(
                        plain(_(demo.question)),
                        key=f"demo_{name}",
                        on_click=_pose,
                        args=(case, demo),
                        width="stretch",
                        wrap=True,
                    )
                    st.markdown(f"[{_('Link')}]({link_to(demo=name)})", width="content")


def _share(case: Case, link: str | None) -> None:
    fold = st.popover(_("Share"), icon=":material/link:", key="share", on_change="rerun")
    if fold.open:
        with fold:
            if link:
                st.code(link, language=None, wrap_lines=True, width=440)
                st.caption(
                    _(
                        "The link contains your figures: anyone who has it can read them. Nothing is stored "
                        "on the server."
                    )
                )
            else:
                st.write(_("This case is too large for a link. Share it as a scenario file."))
                scenario_file(case, "share_file")


def _send_to_your_firm(document: Document) -> None:
    case_on("your_firm").load_keeping_view(
        document, Message("This case came from another page. Everything here is yours to change.")
    )
    go_to("your_firm")


def _present() -> None:
    reader().presenting = not reader().presenting


def actions(case: Case, link: str | None) -> None:
    page, presenting = case.page, reader().presenting
    if page.demos:
        _demos(case)
    if not presenting:
        _share(case, link)
    if page.sections and not presenting:
        files(case)
    if case.replaced:
        st.button(_("Undo"), key="undo", icon=":material/undo:", on_click=case.undo)
    st.button(
        _("Reset"), key="reset", icon=":material/restart_alt:", on_click=case.load, args=(page.example,)
    )
    st.button(
        _("Stop presenting") if presenting else _("Present"),
        key="present",
        icon=":material/close_fullscreen:" if presenting else ":material/co_present:",
        on_click=_present,
    )


def send_button(case: Case) -> None:
    st.button(
        _("Continue in “Your firm”"),
        key="send",
        icon=":material/arrow_forward:",
        type="tertiary",
        on_click=_send_to_your_firm,
        args=(case.document,),
        disabled=bool(case.problems),
    )
