"""Check my WACC: the analyst's own figure to the cent, and a bridge from it to the consistent value."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np
import streamlit as st

from valuation.analysis.audit import Audit, audit, equivalent_rate
from valuation.analysis.choices import with_todays_debt
from valuation.analysis.shortcuts import shortcuts
from valuation.files.tables import Cell, Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_
from valuation.model import limits
from valuation.model.engine.cautions import wrong_units
from valuation.model.result import Valuation
from valuation.web.display.chart import Bar, Bars, Part, Rule
from valuation.web.display.charts import show_charts
from valuation.web.display.tables import show_tables
from valuation.web.firm import plots, results
from valuation.web.firm.periods import period_word, periods
from valuation.web.firm.shortcuts import shortcut_table
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.forms.remarks import remarks, show_warnings
from valuation.web.forms.widgets import entry
from valuation.web.reader import _, localizer, plain
from valuation.web.your_firm.check_reasons import CAUSES, reasons
from valuation.web.your_firm.progress import revalued
from valuation.web.your_firm.section_layout import captions, key_figures, parts_in_sight
from valuation.web.your_firm.summary_choices import choices_chart
from valuation.web.your_firm.watched import Watched, setting, with_sign

FIELDS = (
    Field(
        "check.wacc",
        "rate",
        N_("The one WACC that you use"),
        optional=True,
        allowed=limits.RATE,
        hint=N_("such as 9%"),
    ),
    Field(
        "check.weight",
        "rate",
        N_("Its weight of debt, D/V"),
        optional=True,
        allowed=limits.LEVERAGE,
        help=N_("The weight of equity is the rest."),
    ),
)


def _places(valuation: Valuation) -> int:
    return max(2, results.digits(valuation))


def _cents(valuation: Valuation, amount: float | None) -> str:
    return localizer().amount(amount, _places(valuation))


def _audit(case: Case, valuation: Valuation) -> Audit | None:
    """Raises `InputError` for a WACC or a weight that cannot be used."""
    return audit(valuation, case.number("check.wacc"), case.number("check.weight"))


def _running(found: Audit) -> list[float]:
    """The analyst's value, and the value after each step."""
    return list(accumulate((step.amount or 0.0 for step in found.steps), initial=found.value))


def _has_gap(found: Audit) -> bool:
    return any(step.amount for step in found.steps)


def _bridge(valuation: Valuation, found: Audit) -> Table:
    result, has_shares = valuation.result, valuation.scenario.shares is not None
    each = with_todays_debt(valuation, np.array(_running(found))).tolist()
    places = [None, results.share_digits(valuation), None] if has_shares else None

    def line(label: str, value: Cell, per_share: Cell, why: str, strong: bool = False) -> Line:
        return Line(label, [value, *[per_share] * has_shares, why], digits=places, strong=strong)

    if len(set(found.wacc)) == 1:
        how = _(
            "Your flows and terminal value at {rate}.",
            rate=setting("wacc", found.wacc[0], 6),
        )
    else:
        how = _("Your flows and terminal value at the WACC that this case states for each period.")
    lines = [line(_("Your value"), found.value, each[0], how, strong=True)]
    for step, (before, after), why in zip(
        found.steps, pairwise(each), reasons(valuation, found), strict=True
    ):
        lines.append(
            line(_(CAUSES[step.cause]), step.amount, None if step.amount is None else after - before, why)
        )
    lines.append(line(_("Consistent value"), result.firm_value[0], result.per_share, "", strong=True))
    heads = [_("Step"), _("Enterprise value"), *[_("Per share")] * has_shares, _("Why")]
    return Table(_("From your value to the consistent one"), heads, lines, _places(valuation), prose=True)


def bridge_table(case: Case, valuation: Valuation) -> Table | None:
    """None with no WACC to check. Raises `InputError` for one that cannot be used."""
    found = _audit(case, valuation)
    return None if found is None else _bridge(valuation, found)


def _chart(case: Case, valuation: Valuation, found: Audit) -> Bars | None:
    if not _has_gap(found):
        title = _("What your WACC would miss if its assumptions did not hold")
        return choices_chart(case, valuation, title, ("level_debt", "theory"))
    bars = [
        Bar(
            _(CAUSES[step.cause]),
            [Part(before, after, "equity" if after > before else "shortcut")],
            with_sign(_cents(valuation, step.amount), after - before),
        )
        for step, (before, after) in zip(found.steps, pairwise(_running(found)), strict=True)
    ]
    right = valuation.result.firm_value[0]
    rules = [
        Rule(found.value, _("Yours"), "price", dashed=True),
        Rule(right, _("Consistent"), "accent"),
    ]
    ends = _(
        "Enterprise value, from {yours} to {right}",
        yours=_cents(valuation, found.value),
        right=_cents(valuation, right),
    )
    return Bars(
        _("Where the gap comes from"), results.in_unit(ends, valuation.scenario.currency), bars, rules
    )


def _arithmetic(valuation: Valuation, found: Audit) -> Table:
    """What the analyst's own sheet should show, cell for cell."""
    sheet, result = found.spreadsheet, valuation.result
    columns = [
        *zip(result.times[1:], result.fcf, sheet.factors, strict=True),
        *filter(None, [sheet.terminal]),
    ]
    times, flows, factors = zip(*columns, strict=True)
    lines = [
        Line(_(ROWS["times"]), times, digits=4),
        Line(_(ROWS["fcf"]), flows),
        Line(_("Your WACC"), [*found.wacc, *[""] * bool(sheet.terminal)], rate=True, digits=4),
        Line(_("Discount factor"), factors, digits=6),
        Line(_("Present value"), [flow * factor for _time, flow, factor in columns], strong=True),
    ]
    heads = [period_word(valuation), *periods(valuation)[1:], *[_("Terminal value")] * bool(sheet.terminal)]
    note = _(
        "The present values add up to {amount}. If your own sheet differs, compare it row by row.",
        amount=_cents(valuation, found.value),
    )
    return Table(_("Your spreadsheet's arithmetic"), heads, lines, _places(valuation), [note])


def _verdict(valuation: Valuation, found: Audit) -> str:
    gap = found.value - valuation.result.firm_value[0]
    if not _has_gap(found):
        return _("Your WACC gives the consistent value: every step between them is zero.")
    if not (amount := _cents(valuation, abs(gap))).strip("0.,"):
        return _("Your WACC gives the consistent value to the last digit shown.")
    largest = max(found.steps, key=lambda step: abs(step.amount or 0))
    over = N_("Your WACC overstates the firm by {amount}. The largest step is “{cause}”.")
    under = N_("Your WACC understates the firm by {amount}. The largest step is “{cause}”.")
    return _(over if gap > 0 else under, amount=amount, cause=_(CAUSES[largest.cause]))


def _own_leverage(valuation: Valuation, found: Audit) -> Iterator[str]:
    """The weight, held against the analyst's own result."""
    owed, rate = -valuation.walk[0].amount, localizer().rate
    if found.value <= 0 or not (owed or found.weight):
        return
    implied = owed / found.value
    if found.weight is None or abs(found.weight - implied) < 0.005:
        yield _("At your value, today's debt is {implied} of the firm.", implied=rate(implied))
        return
    yield _(
        "At your value, a weight of {weight} means debt of {amount}. Today's debt is {debt}, or {implied}.",
        weight=rate(found.weight),
        amount=results.money(valuation, found.weight * found.value),
        debt=results.money(valuation, owed),
        implied=rate(implied),
    )


def _figures(valuation: Valuation, found: Audit | None, single: float | None) -> None:
    right, shown = valuation.result.firm_value[0], []
    if found:
        shown.append((_("Your value"), _cents(valuation, found.value)))
    if found and valuation.scenario.shares is not None:
        each = with_todays_debt(valuation, np.array(found.value))
        shown.append((_("Yours per share"), Watched.leading(valuation).text(float(each))))
    shown.append((_("Consistent value"), _cents(valuation, right)))
    if found and right:
        shown.append((_("Your error"), plots.signed((found.value - right) / abs(right))))
    key_figures(*shown, (_("The one WACC that gives it"), localizer().rate(single, 3)))


def _shortcuts(case: Case, valuation: Valuation) -> list[Table]:
    """They are all ways to misjudge a tax shield, so a firm with none has no use for them."""
    scenario = valuation.scenario
    if not any(valuation.result.debt) and scenario.equity_interest is None:
        return []
    priced = revalued(case, "shortcuts", lambda: shortcuts(valuation))
    usable = {key: each for key, each in priced.items() if key != "book_weights" or scenario.investment}
    table = shortcut_table(valuation, usable)
    if valuation.inputs.clock.period == 1:
        return [table]
    first, *others = table.lines
    return [replace(table, lines=[replace(first, label=_("First period's WACC throughout")), *others])]


def _settings(case: Case, valuation: Valuation) -> None:
    built = valuation.build_up
    own = {"check.wacc": built.wacc, "check.weight": built.weight} if built else {}
    with st.container(horizontal=True, vertical_alignment="bottom", key="row_check", width=480):
        for key in ("check.wacc", "check.weight"):
            hint = _("{rate}, from your inputs", rate=setting("wacc", own[key], 4)) if own else None
            entry(case, key, hint)
    remarks(case, "check.wacc", "check.weight")


def show(case: Case, valuation: Valuation) -> None:
    _settings(case, valuation)
    found, single = _audit(case, valuation), case.remember("one_rate", lambda: equivalent_rate(valuation))
    show_warnings(case, wrong_units({each.key: case.draft[each.key] for each in FIELDS}))
    _figures(valuation, found, single)
    if single is None:
        captions([_("No single rate gives the consistent value for these flows.")])
    if found is None:
        st.info(_("Type the WACC of your own model to see its value, and what separates that from this one."))
        if tables := _shortcuts(case, valuation):
            show_tables(*tables)
        return
    st.markdown(plain(" ".join([_verdict(valuation, found), *_own_leverage(valuation, found)])))
    parts = parts_in_sight("check", chart=_("Chart"), tables=_("Tables"))
    chart = _chart(case, valuation, found)
    if chart and "chart" in parts:
        show_charts("check", chart)
    if "tables" in parts or not chart:
        show_tables(_bridge(valuation, found), _arithmetic(valuation, found), *_shortcuts(case, valuation))
