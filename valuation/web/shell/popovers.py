"""A button that opens a small panel."""

from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator


def popover(
    name: str, label: str, version: object = "", kind: Literal["secondary", "tertiary"] = "secondary"
) -> DeltaGenerator:
    """A new `version` closes it. Its contents are drawn on every run, so keep them cheap.

    Only the browser knows whether it is open: a server's late answer to one click could undo the next.
    """
    return st.container(key=name, width="content").popover(label, type=kind, key=f"panel_{name}_{version}")
