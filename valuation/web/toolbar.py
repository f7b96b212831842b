"""The top of every page: the menu, the reader's settings, and what can be done with the case."""

from functools import partial

import streamlit as st

from valuation.files.documents import file_name, read_document, write_document
from valuation.locale import LANGUAGES, Voice
from valuation.messages import InputError, Message
from valuation.scenario import Scenario, TaxSystem
from valuation.web.address import link_to
from valuation.web.case import Case, case_on, go_to
from valuation.web.form import Document
from valuation.web.page import MENU, PAGE_FOR_KIND, Demo, script_of
from valuation.web.reader import _, plain, reader, voice
from valuation.web.uploads import uploader
from valuation.web.widgets import hold

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _set(setting: str) -> None:
    setattr(reader(), setting, st.session_state[setting])
    reader().settle()


def _setting(setting: str, label: str, options: dict[str, str], shown: str) -> None:
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        key=hold(setting, shown),
        default=shown,
        on_change=_set,
        args=(setting,),
        required=True,
        label_visibility="collapsed",
    )


def menu(present: str) -> None:
    """Links to every page, then the language and the decimal mark."""
    params = reader().params()
    with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center", key="pages"):
        for slug, label in MENU.items():
            with st.container(key=f"{'here' if slug == present else 'to'}_{slug}", width="content"):
                st.page_link(script_of(slug), label=_(label), query_params=params)
    with st.container(horizontal=True, gap="xsmall", width="content", key="settings"):
        _setting("language", _("Language"), {code: code.upper() for code in LANGUAGES}, reader().language)
        marks = {"point": "1,234.5", "comma": "1.234,5"}
        _setting("decimal", _("Decimal mark"), marks, reader().mark)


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


def scenario_file(case: Case, key: str) -> None:
    """The download of the case. A page's own settings go with it where they have been changed."""
    changed = {name: cell for name, cell in case.view().items() if cell != case.form.fields[name].default}
    changed.pop("section", None)
    st.download_button(
        _("Scenario file (JSON)"),
        partial(write_document, case.document | ({"view": changed} if changed else {})),
        file_name(case.document.get("name") or case.page.slug, "json"),
        "application/json",
        key=key,
        on_click="ignore",
        icon=":material/download:",
        disabled=bool(case.problems),
    )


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


def _workbook(scenario: Scenario | TaxSystem, speaker: Voice, source: str) -> bytes:
    from valuation.files.workbook import write_workbook

    return write_workbook(scenario, speaker, source or None)


def _open_file(case: Case, key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        document = read_document(upload.getvalue())
        kind = str(document.get("kind", "firm"))
        owner = case if kind == case.form.kind else case_on(PAGE_FOR_KIND.get(kind, "your_firm"))
        owner.form.schema(**document)
        owner.load_keeping_view(document, Message("Opened “{name}”.", name=upload.name))
    except InputError as error:
        st.session_state["file_problems"] = error.problems
        return
    st.session_state["files"] = False
    if owner is not case:
        go_to(owner.page.slug)


def _send_to_your_firm(document: Document) -> None:
    case_on("your_firm").load_keeping_view(
        document, Message("This case came from another page. Everything here is yours to change.")
    )
    go_to("your_firm")


def _files(case: Case) -> None:
    fold = st.popover(_("Excel and files"), icon=":material/folder_open:", key="files", on_change="rerun")
    if not fold.open:
        return
    with fold:
        if case.problems:
            st.caption(_("Correct the inputs to download this case."))
        elif isinstance(scenario := case.form.schema(**case.document), Scenario | TaxSystem):
            st.download_button(
                _("Excel workbook, with live formulas"),
                partial(_workbook, scenario, voice(), case.page.source),
                file_name(scenario.name or case.page.slug, "xlsx"),
                XLSX,
                key="workbook",
                on_click="ignore",
                icon=":material/table_view:",
            )
        scenario_file(case, "scenario_file")
        key = f"open_{case.page.slug}_{case.loads}"
        uploader(_("Open a scenario file"), ["json"], key, partial(_open_file, case))
        for problem in st.session_state.pop("file_problems", ()):
            st.error(plain(f"{problem.field}: {_(problem)}" if problem.field else _(problem)))


def _present() -> None:
    reader().presenting = not reader().presenting


def actions(case: Case, link: str | None) -> None:
    page, presenting = case.page, reader().presenting
    if page.demos:
        _demos(case)
    if not presenting:
        _share(case, link)
    if page.sections and not presenting:
        _files(case)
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
