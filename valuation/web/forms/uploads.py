"""Taking a file from a visitor, in memory only."""

from collections.abc import Callable

import streamlit as st
from starlette.formparsers import MultiPartParser

from valuation.files.documents import MAX_UPLOAD_BYTES

# Streamlit's server would pass any upload over 1 MB through a temporary file.
MultiPartParser.spool_max_size = MAX_UPLOAD_BYTES + 2**20


def uploader(label: str, endings: list[str], key: str, on_change: Callable[[str], None]) -> None:
    """`on_change` is given the key under which the file can be found."""
    limit = MAX_UPLOAD_BYTES // 2**20
    st.file_uploader(label, endings, key=key, on_change=on_change, args=(key,), max_upload_size=limit)
