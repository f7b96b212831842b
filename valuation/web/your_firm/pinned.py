"""Pin a case, and compare the present one with it."""

from itertools import zip_longest

import streamlit as st

from valuation.files.tables import Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_
from valuation.model.result import DATE_KEYS, Valuation, appraise
from valuation.model.scenario import Scenario
from valuation.web.display.tables import table
from valuation.web.firm.results import digits, share_digits
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document, Field, flatten, without
from valuation.web.forms.widgets import in_words
from valuation.web.reader import _

FIELDS = (Field("pinned", "document", N_("Pinned case")),)

MOST_YEARS = 10


def _figures(valuation: Valuation) -> dict[str, tuple[float | None, bool]]:
    result = valuation.result
    return (
        {_(ROWS[key]): (getattr(result, key)[0], False) for key in DATE_KEYS}
        | {_(ROWS[key]): (getattr(result, key), False) for key in ("per_share", "npv")}
        | {_("Ke, year 1"): (result.ke[0], True), _("WACC, year 1"): (result.wacc[0], True)}
    )


def _changed_inputs(case: Case, pinned: Document, present: Document) -> list[Line]:
    """A row for each input that differs; for a series, one for each of the first years in which it does."""
    then, now = (dict(flatten(without(document, "view"))) for document in (pinned, present))
    lines = []
    for key, spec in case.form.fields.items():
        pair = (then.get(key), now.get(key))
        cells: dict[str, tuple[object, ...]] = {_(spec.label): pair}
        if count := max(len(each) if isinstance(each, list) else 0 for each in pair):
            series = (each if isinstance(each, list) else [each] * count for each in pair)
            cells = {
                _("{input}, year {year}", input=_(spec.label), year=year): both
                for year, both in enumerate(zip_longest(*series), spec.skip)
            }
        changed = [
            Line(label, [in_words(spec, old), in_words(spec, new)])
            for label, (old, new) in cells.items()
            if old != new
        ]
        lines += changed[:MOST_YEARS] + [Line("…", ["", ""])] * (len(changed) > MOST_YEARS)
    return lines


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
    other = appraise(Scenario(**pinned))
    then, lines = _figures(other), []
    for label, (now, is_rate) in _figures(valuation).items():
        before = then[label][0]
        places = share_digits(valuation) if label == _(ROWS["per_share"]) else None
        if before or now:
            lines.append(
                Line(
                    label,
                    [before, now, None if before is None or now is None else now - before],
                    is_rate,
                    places,
                )
            )
    left, right = st.columns(2, gap="large")
    with left:
        table(
            Table(_("Results"), [_("Figure"), _("Pinned"), _("Now"), _("Change")], lines), digits(valuation)
        )
    with right:
        if changed := _changed_inputs(case, other.scenario.to_dict(), valuation.scenario.to_dict()):
            table(Table(_("Inputs that differ"), [_("Input"), _("Pinned"), _("Now")], changed))
        else:
            st.markdown(_("No input differs yet."))
