"""Every use of Streamlit's and Starlette's insides from Python. Where one has moved, the app goes on.

The browser's side of them is in `shell/streamlit.css` (test ids) and `shell/page.js` (the history).
"""

import logging
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import streamlit as st

_log = logging.getLogger(__name__)


@cache
def keep_uploads_in_memory(size: int) -> None:
    """Streamlit's server would pass any upload over 1 MB through a temporary file."""
    try:
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = max(MultiPartParser.spool_max_size, size)
    except (ImportError, AttributeError):
        _log.warning("Large uploads may pass through a temporary file with this version of Streamlit.")


@cache
def _streamlits_plotly() -> list[str]:
    """The copy that Streamlit ships for its own charts. Browsers keep it for good, so it comes first."""
    front_end = Path(st.__file__).with_name("static")
    return [path.relative_to(front_end).as_posix() for path in front_end.glob("static/js/PlotlyChart.*.js")]


def _packaged_plotly() -> list[str]:
    """The copy in the `plotly` package, served as a component's file."""
    try:
        from streamlit.components.v1 import declare_component

        package = find_spec("plotly")
        assert package is not None and package.origin is not None
        served = declare_component("plotly", Path(package.origin).with_name("package_data"))
    except (ImportError, AssertionError, RuntimeError):
        return []
    return [f"component/{served.name}/plotly.min.js"]


def plotly_scripts() -> list[str]:
    """Addresses, relative to a page, that define `window.Plotly`. The browser tries each in turn."""
    if "plotly_scripts" not in st.session_state:
        st.session_state["plotly_scripts"] = _streamlits_plotly() + _packaged_plotly()
    return st.session_state["plotly_scripts"]
