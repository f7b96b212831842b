"""Downloading a case as a workbook or a scenario file, and opening such a file."""

from functools import partial

import streamlit as st

from valuation.files.documents import file_name, read_document, write_document
from valuation.locale import Localizer
from valuation.messages import InputError, Message
from valuation.model.scenario import Scenario, TaxSystem
from valuation.web.forms.case import Case, case_on, go_to
from valuation.web.forms.uploads import uploader
from valuation.web.reader import _, localizer, plain
from valuation.web.shell.page import PAGE_FOR_KIND

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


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


def _workbook(scenario: Scenario | TaxSystem, local: Localizer, source: str) -> bytes:
    from valuation.files.workbook import write_workbook

    return write_workbook(scenario, local, source or None)


def _open_file(case: Case, key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        document = read_document(upload.getvalue())
        kind = str(document.get("kind", "firm"))
        owner = case if kind == case.form.kind else case_on(PAGE_FOR_KIND.get(kind, "your_firm"))
        owner.form.schema(**document)
        # Settings that the file leaves out are the usual ones; only a pinned case is kept.
        view = {"pinned": owner.draft.get("pinned")} | (document.get("view") or {})
        owner.load(document | {"view": view}, Message("Opened “{name}”.", name=upload.name))
    except InputError as error:
        st.session_state["file_problems"] = error.problems
        return
    st.session_state["files"] = False
    if owner is not case:
        go_to(owner.page.slug)


def files(case: Case) -> None:
    fold = st.popover(_("Excel and files"), icon=":material/folder_open:", key="files", on_change="rerun")
    if not fold.open:
        return
    with fold:
        if case.problems:
            st.caption(_("Correct the inputs to download this case."))
        elif isinstance(scenario := case.form.schema(**case.document), Scenario | TaxSystem):
            st.download_button(
                _("Excel workbook, with live formulas"),
                partial(_workbook, scenario, localizer(), case.page.source),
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
