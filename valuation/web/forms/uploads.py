"""Taking a file from a visitor, in memory only."""

from collections.abc import Callable

import streamlit as st

from valuation.files.documents import MAX_UPLOAD_BYTES
from valuation.web.failures import guarded
from valuation.web.internals import keep_uploads_in_memory


def uploader(label: str, endings: list[str], key: str, on_change: Callable[[str], None]) -> None:
    """`on_change` is given the key under which the file can be found."""
    keep_uploads_in_memory(MAX_UPLOAD_BYTES + 2**20)
    limit = MAX_UPLOAD_BYTES // 2**20
    st.file_uploader(
        label, endings, key=key, on_change=guarded(on_change), args=(key,), max_upload_size=limit
    )
