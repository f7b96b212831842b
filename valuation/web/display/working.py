"""Formulas on the page: a case's working, a paper's equations, and what each symbol means."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import streamlit as st

from valuation.analysis.notation import SYMBOLS
from valuation.analysis.working import Step
from valuation.web.reader import _, math, plain


def _meaning(name: str) -> str:
    symbol = SYMBOLS[name]
    return f"{math(symbol.latex)} &nbsp; {plain(_(symbol.meaning))}"


def glossary(names: Iterable[str]) -> None:
    st.header(_("Symbols"), anchor=False)
    with st.container(key="glossary"):
        st.markdown("\n\n".join(map(_meaning, dict.fromkeys(names))))


def show_steps(steps: Sequence[Step]) -> None:
    """Each formula in symbols, then in numbers, then its result; the symbols explained alongside."""
    left, right = st.columns([2, 1], gap="large")
    with left, st.container(key="working"):
        for stage, group in groupby(steps, lambda step: step.stage):
            st.header(_(stage), anchor=False)
            lines = (
                " ".join(
                    map(
                        math,
                        (f"{s.target} = {s.symbols}", f"{{}}= {s.numbers}", rf"{{}}= \mathbf{{{s.result}}}"),
                    )
                )
                for s in group
            )
            st.markdown("\n\n".join(lines))
    with right:
        glossary(name.partition("_")[0] for step in steps for name in step.names)


def show_formulas(formulas: Sequence[tuple[str, str]], symbols: str) -> None:
    """Equations, each under a sentence that says what it is. `symbols` names those to explain."""
    left, right = st.columns([2, 1], gap="large")
    with left, st.container(key="formulas"):
        st.header(_("Formulas"), anchor=False)
        for sentence, latex in formulas:
            st.markdown(f"{plain(_(sentence))}\n\n{math(latex)}")
    with right:
        glossary(symbols.split())
