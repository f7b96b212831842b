"""Pin a case, and compare the present one with it."""

import streamlit as st

from valuation.files.tables import Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_
from valuation.result import DATE_KEYS, Valuation, appraise
from valuation.scenario import Scenario
from valuation.web.case import Case
from valuation.web.firm.results import digits
from valuation.web.form import Document, Field, flatten, without
from valuation.web.reader import _, voice
from valuation.web.tables import table

FIELDS = (Field("pinned", "document", N_("Pinned case")),)

MOST_CELLS = 12


def _figures(valuation: Valuation) -> dict[str, tuple[float | None, bool]]:
    result = valuation.result
    return (
        {_(ROWS[key]): (getattr(result, key)[0], False) for key in DATE_KEYS}
        | {_(ROWS[key]): (getattr(result, key), False) for key in ("per_share", "npv")}
        | {_("Ke, year 1"): (result.ke[0], True), _("WACC, year 1"): (result.wacc[0], True)}
    )


def _input_text(spec: Field, cell: object) -> str:
    if isinstance(cell, list):
        return "; ".join(
            [_input_text(spec, each) for each in cell[:MOST_CELLS]] + ["…"] * (len(cell) > MOST_CELLS)
        )
    if isinstance(cell, bool):
        return _("Yes") if cell else _("No")
    if spec.options and cell is not None:
        return _(spec.options[cell])
    return spec.show(cell, voice()) if isinstance(cell, float | str) else ""


def _changed_inputs(case: Case, pinned: Document, present: Document) -> list[Line]:
    then, now = (dict(flatten(without(document, "view"))) for document in (pinned, present))
    return [
        Line(_(spec.label), [_input_text(spec, then.get(key)), _input_text(spec, now.get(key))])
        for key, spec in case.form.fields.items()
        if then.get(key) != now.get(key)
    ]


def compare(case: Case, valuation: Valuation) -> None:
    pinned = case.draft["pinned"]
    with st.container(horizontal=True):
        st.button(
            _("Pin this case"),
            key="pin",
            icon=":material/push_pin:",
            on_click=case.set,
            args=("pinned", case.document),
        )
        if pinned:
            st.button(
                _("Go back to the pinned case"),
                key="restore",
                on_click=case.load_keeping_view,
                args=(pinned,),
            )
            st.button(_("Unpin"), key="unpin", on_click=case.set, args=("pinned", None))
    if not pinned:
        st.markdown(_("Pin the present case, then change any input: both cases appear here, side by side."))
        return
    other = appraise(Scenario(**pinned | {"kind": "firm"}))
    then, lines = _figures(other), []
    for label, (now, is_rate) in _figures(valuation).items():
        before = then[label][0]
        if before or now:
            lines.append(
                Line(label, [before, now, None if before is None or now is None else now - before], is_rate)
            )
    left, right = st.columns(2, gap="large")
    with left:
        table(
            Table(_("Results"), [_("Figure"), _("Pinned"), _("Now"), _("Change")], lines), digits(valuation)
        )
    with right:
        if changed := _changed_inputs(case, other.scenario.to_dict(), valuation.scenario.to_dict()):
            table(Table(_("Inputs that differ"), [_("Input"), _("Pinned"), _("Now")], changed), words=True)
        else:
            st.markdown(_("No input differs yet."))
