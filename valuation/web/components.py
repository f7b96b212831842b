"""Our own parts in the browser, each written in the JavaScript files beside the module that mounts it."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def source(*files: Path) -> str:
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def component(*files: Path) -> Callable[..., Any]:
    """The files as one module, named after the last, whose default export draws it."""
    return st.components.v2.component(f"wacc_lab_{files[-1].stem}", js=source(*files), isolate_styles=False)
