"""A source's printed figures beside ours, and its misprints."""

from collections.abc import Sequence

import streamlit as st

from valuation.files.published import decimals, matches, published
from valuation.files.tables import Cell, Line
from valuation.locale.terms import ROWS
from valuation.model.result import DATE_KEYS, YEAR_KEYS, Valuation
from valuation.web.firm.results import RATE_KEYS, by_year
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document
from valuation.web.reader import _, plain
from valuation.web.shell.page import Draw


def against(name: str, *misprints: str, credit: str = "") -> tuple[Document, Draw]:
    """A published example, and its printed figures beside the engine's."""
    example = published()[name]

    def draw(case: Case, valuation: Valuation) -> None:
        verdicts: list[bool] = []
        lines, n = [], valuation.scenario.years
        for key, printed in example.printed.items():
            ours = getattr(valuation.result, key)
            ours = ours if key in DATE_KEYS + YEAR_KEYS else (ours,)
            verdicts += map(matches, printed, ours)
            is_rate = key in RATE_KEYS
            places = decimals(printed[0]) - 2 * is_rate
            before: list[Cell] = [""] * (key in YEAR_KEYS)
            after: list[Cell] = [""] * (n + 1 - len(before) - len(printed))
            lines += [
                Line(
                    _("{row}: printed", row=_(ROWS[key])),
                    [*before, *map(float, printed), *after],
                    is_rate,
                    places,
                ),
                Line(_("ours"), [*before, *ours[: len(printed)], *after], is_rate, places + 1, strong=True),
            ]
        count = _(
            "{matching} of {total} printed figures match ours, to half a unit of the last digit.",
            matching=sum(verdicts),
            total=len(verdicts),
        )
        by_year(valuation, _("Printed and computed"), lines, [count, *[_(credit)] * bool(credit)])
        explain_misprints(misprints)

    return example.scenario, draw


def explain_misprints(misprints: Sequence[str]) -> None:
    if misprints:
        st.header(_("Where the source slips"), anchor=False)
        st.markdown("\n".join(f"- {plain(_(misprint))}" for misprint in misprints))
