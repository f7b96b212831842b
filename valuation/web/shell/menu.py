"""The menu: every page, the language and the decimal mark."""

import streamlit as st

from valuation.locale import LANGUAGES
from valuation.web.forms.widgets import make_widget_show
from valuation.web.reader import _, reader
from valuation.web.shell.popovers import popover
from valuation.web.shell.routes import MENU, script_of

MARKS = {"point": "1,234.5", "comma": "1.234,5"}


def _set(setting: str) -> None:
    setattr(reader(), setting, st.session_state[setting])
    reader().settle()


def _setting(setting: str, label: str, options: dict[str, str], shown: str) -> None:
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        key=make_widget_show(setting, shown),
        default=shown,
        on_change=_set,
        args=(setting,),
        required=True,
    )


def menu() -> None:
    params = reader().params()
    with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center", key="pages"):
        for slug, label in MENU.items():
            st.page_link(script_of(slug), label=_(label), query_params=params)
    label = f"{LANGUAGES[reader().language]} *· {MARKS[reader().mark]}*"
    with popover("settings", label, kind="tertiary"):
        _setting("language", _("Language"), LANGUAGES, reader().language)
        _setting("decimal", _("Decimal mark"), MARKS, reader().mark)
