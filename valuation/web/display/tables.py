"""Results as real HTML tables: readable by a screen reader, printable, and quick to draw."""

from collections.abc import Iterable
from functools import partial
from html import escape

import streamlit as st

from valuation.files.documents import file_name
from valuation.files.tables import Table, to_csv
from valuation.web.reader import _, localizer, plain


def digits_for(*sizes: float) -> int:
    """Decimal places for amounts of about this size."""
    size = max(map(abs, sizes))
    return 4 if size < 20 else 2 if size < 1e9 else 0


def table(content: Table, digits: int = 2, notes: Iterable[str] = (), words: bool = False) -> None:
    """A table with its notes and a CSV download. `words` lets cells of prose wrap."""
    local = localizer()
    rows = []
    for line in content.lines:
        cells = []
        for place, cell in enumerate(line.cells):
            if isinstance(cell, str):
                cells.append(f'<td class="{"words" * words}">{escape(cell)}</td>')
            elif line.is_rate(place):
                cells.append(f"<td>{local.rate(cell, line.digits_at(place, 2))}</td>")
            else:
                cells.append(f"<td>{local.amount(cell, line.digits_at(place, digits))}</td>")
        label = f'<th scope="row">{escape(line.label)}</th>'
        rows.append(f'<tr class="{"strong" * line.strong}">{label}{"".join(cells)}</tr>')
    first = content.lines[0].cells if content.lines else ()
    prose = [words and isinstance(cell, str) for cell in ("", *first)]
    heads = "".join(
        f'<th scope="col" class="{"words" if is_prose else "long" * (len(head) > 12)}">{escape(head)}</th>'
        for head, is_prose in zip(content.heads, prose, strict=False)
    )
    title = escape(content.title)
    with st.container(gap="xxsmall"):
        st.html(
            f'<h2 class="title">{title}</h2>'
            f'<div class="figures" role="region" tabindex="0" aria-label="{title}">'
            f"<table><thead><tr>{heads}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        )
        for note in notes:
            st.caption(plain(note))
        st.download_button(
            _("Download as CSV"),
            partial(to_csv, content, local),
            file_name(content.title, "csv"),
            "text/csv",
            key=f"csv_{content.title}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
