"""A result as a notebook or `print` shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from valuation.messages import show_amount, show_rate
from valuation.model.names import METHODS, RATES, ROWS

MOST_DATES = 12

Table = list[list[str]]
"""Rows of text, each with its name first."""


def _shown(key: str, figure: float | None) -> str:
    if figure is None:
        return "—"
    return show_rate(figure) if key in RATES else show_amount(figure, 4 if key == "gain_per_debt" else 2)


def single_figures(figures: Mapping[str, float | None]) -> Table:
    return [[METHODS.get(key) or ROWS[key], _shown(key, figure)] for key, figure in figures.items()]


def by_date(
    labels: Sequence[str], times: Sequence[float], rows: Mapping[str, Sequence[float | None]]
) -> Table:
    """Dates across. A long forecast shows its first dates and its last."""
    if list(times) != list(range(len(times))):
        rows = {"times": times, **rows}
    table = [["", *labels]]
    table += [
        [ROWS[key], *[""] * (len(labels) - len(row)), *(_shown(key, x) for x in row)]
        for key, row in rows.items()
    ]
    return table if len(labels) <= MOST_DATES else [[*row[: MOST_DATES - 1], "…", row[-1]] for row in table]


def _aligned(table: Table) -> str:
    names, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return "\n".join(
        "  ".join([name.ljust(names), *map(str.rjust, cells, widths)]).rstrip() for name, *cells in table
    )


def _in_html(table: Table) -> str:
    rows = (
        f'<tr><th style="text-align: left">{escape(name)}</th>'
        + "".join(f'<td style="text-align: right">{escape(cell)}</td>' for cell in cells)
        + "</tr>"
        for name, *cells in table
    )
    return f"<table>{''.join(rows)}</table>"


@dataclass(frozen=True)
class Summary:
    """Warnings follow the first table, which holds the figures that they qualify."""

    title: str
    tables: Sequence[Table]
    warnings: Sequence[str]

    def text(self) -> str:
        first, *rest = map(_aligned, self.tables)
        warnings = "\n".join(f"Warning: {warning}" for warning in self.warnings)
        return "\n\n".join(filter(None, [self.title, first, warnings, *rest]))

    def html(self) -> str:
        first, *rest = map(_in_html, self.tables)
        title = f"<p><strong>{escape(self.title)}</strong></p>" if self.title else ""
        warnings = "".join(f"<p><strong>Warning:</strong> {escape(each)}</p>" for each in self.warnings)
        # The classes keep Jupyter from setting the text between two dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{title}{first}{warnings}{"".join(rest)}</div>'
