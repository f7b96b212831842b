"""The menu: every page, the language and the decimal mark."""

import streamlit as st

from valuation.locale import LANGUAGES
from valuation.web.forms.widgets import hold
from valuation.web.reader import _, reader
from valuation.web.shell.page import MENU, script_of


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
