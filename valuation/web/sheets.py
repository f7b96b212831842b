"""The table in which a page's columns of inputs are typed or pasted."""

import streamlit as st

from valuation.locale import Voice
from valuation.messages import Message
from valuation.web.case import Case
from valuation.web.form import NUMBERS, Sheet
from valuation.web.reader import _, reader, voice
from valuation.web.widgets import entry, remarks, spelled_out

ROW_HEIGHT = 28
HEADER_HEIGHT = 35
MOST_ROWS_IN_SIGHT = 12


def _edited(case: Case, sheet: Sheet, key: str, speaker: Voice) -> None:
    """Copy the editor's changes in. It reports every edit so far; those that are news get a reading."""
    readings, changed = [], set()
    for row, cells in st.session_state[key]["edited_rows"].items():
        for name, typed in cells.items():
            spec, column = case.form.fields[name], case.draft[f"{name}[]"]
            cell = spec.read(typed, speaker.decimal)
            if cell != column[int(row)] and isinstance(cell, float):
                shown = spelled_out(spec, typed, cell, speaker.decimal) or spec.show(cell, speaker)
                readings += [(typed, shown)] * (shown != typed and not typed.isdigit())
            if cell != column[int(row)]:
                changed.add(int(row))
            column[int(row)] = cell
    if len(changed) > 1 and sheet.rows(case.draft) - 1 in changed:
        case.notice = Message(
            "The paste reached the last row. Any rows beyond it were left out: lengthen the table and paste "
            "again."
        )
    case.touched, case.readings = True, {f"{sheet.count.key}[]": readings}


def _step(case: Case, sheet: Sheet, by: int) -> None:
    case.set(sheet.count.key, case.draft[f"{sheet.count.key}#"] + by)


def editor(case: Case, sheet: Sheet, title: str, *unused: str) -> None:
    """The active columns, as text, so that every cell goes through our own parser."""
    import pandas as pd

    form, speaker, rows = case.form, voice(), sheet.rows(case.draft)
    active = form.active(case.draft)
    shown = {name for name in sheet.columns if f"{name}[]" in active} - set(unused)
    names = [name for name in form.stated if name in shown]
    data = {"#": [str(row + (not sheet.dated)) for row in range(rows)]}
    config = {"#": st.column_config.TextColumn(_("Year") if sheet.dated else "#", width=44, pinned=True)}
    for name in names:
        spec = form.fields[name]
        data[name] = [spec.show(cell, speaker) for cell in form.column(case.draft, name)]
        config[name] = st.column_config.TextColumn(
            _(spec.heading or spec.label),
            help=_(spec.help or spec.label),
            alignment="right" if spec.kind in NUMBERS else "left",
        )
    key = f"sheet_{case.page.slug}_{sheet.count.key}_{case.version}_{reader().mark}"
    with st.container(gap="xsmall", key=f"table_{sheet.count.key}"):
        st.data_editor(
            pd.DataFrame(data, dtype=object),
            key=key,
            on_change=_edited,
            args=(case, sheet, key, speaker),
            column_config=config,
            disabled=["#"],
            hide_index=True,
            row_height=ROW_HEIGHT,
            height=HEADER_HEIGHT + ROW_HEIGHT * min(rows, MOST_ROWS_IN_SIGHT) + 2,
            placeholder="",
            alt=title,
        )
        remarks(case, names, case.readings.get(f"{sheet.count.key}[]", ()))


def length(case: Case, sheet: Sheet, add: str, remove: str) -> None:
    """How long the table is: a box for the count, and buttons for one more or one fewer."""
    count, name = case.draft[f"{sheet.count.key}#"], sheet.count.key
    with st.container(gap="xsmall", key=f"length_{name}"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            entry(case, name, label_visibility="collapsed", width=56)
            for by, label, icon in ((1, add, "add"), (-1, remove, "remove")):
                st.button(
                    label,
                    key=f"{icon}_{name}",
                    icon=f":material/{icon}:",
                    on_click=_step,
                    args=(case, sheet, by),
                    disabled=sheet.count.problem(count + by) is not None,
                )
        remarks(case, [name])
