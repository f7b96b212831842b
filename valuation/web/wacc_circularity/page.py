"""Vélez-Pareja and Tham (2005): the circularity between WACC and value."""

import numpy as np
import streamlit as st

from valuation.analysis.breakdown import present_values
from valuation.analysis.circularity import Iteration, Side, appendix_a, iterate, ke_by_debt
from valuation.analysis.shortcuts import shortcuts
from valuation.files.published import published
from valuation.files.tables import Line, Table
from valuation.locale.terms import PAPERS, ROWS
from valuation.messages import N_, Amount, Message
from valuation.model import limits
from valuation.model.result import Valuation, appraise
from valuation.web.display.charts import axis, line
from valuation.web.display.plotting import draw
from valuation.web.display.tables import table
from valuation.web.display.working import show_formulas
from valuation.web.firm import charts, formulas, inputs, results
from valuation.web.firm.form import FirmForm
from valuation.web.firm.formulas import tex
from valuation.web.firm.printed import against
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.widgets import buttons, choice, row
from valuation.web.reader import _, localizer, plain
from valuation.web.shell.page import Page
from valuation.web.wacc_circularity.questions import DEMOS

PASSES_DRAWN = 8

SIDES: dict[Side, str] = {"firm": N_("From WACC = 0"), "equity": N_("From Ke = 0")}
VIEW = (
    *results.VIEW,
    Field("side", "choice", N_("Where the loop starts"), "firm", options=SIDES),
    Field("pass", "choice", N_("Pass"), 1),
    Field("table_value", "amount", N_("Value of the firm in table 1"), 1000.0, allowed=limits.POSITIVE),
)

FORMULAS = (
    (
        N_("The textbook WACC needs market weights, and so the very value that it is meant to find (eq. 1)."),
        tex(r"WACC_t = Kd_t(1 - T)\frac{D_{t-1}}{V_{t-1}} + Ke_t\frac{P_{t-1}}{V_{t-1}}"),
    ),
    (
        N_("With shields discounted at Ku, Ke is a straight line in D/P, with no (1−T) (eq. 7)."),
        tex(r"Ke_t = Ku_t + (Ku_t - Kd_t)\frac{D_{t-1}}{P_{t-1}}"),
    ),
    (
        N_("Put one into the other, and only the shield is left (eq. 9)."),
        tex(r"WACC_t = Ku_t - \frac{TSD_t}{V_{t-1}}"),
    ),
    (
        N_("Put that into the discounting step and solve for the value. The loop is gone."),
        tex(r"V_{t-1} = \frac{FCF_t + TSD_t + V_t}{1 + Ku_t}"),
    ),
    *formulas.GENERAL,
)
MISPRINTS = (
    Message(
        "Under figure 1, the rise of {points} points in Ke belongs to debt going from 0 to 100, not from "
        "100 to 200.",
        points=Amount(0.43),
    ),
    Message(
        "The first table 15 gives equity as {printed}, and the rest of its row is off too. Table 13 has the "
        "right {right}.",
        printed=Amount(232_966.72),
        right=Amount(232_978.04),
    ),
    Message(
        "Table A6 says that its shields are discounted at ρ, which is Ku. Its {printed} is their value at "
        "Kd.",
        printed=Amount(24_046.12),
    ),
    Message(
        "Appendix A reaches two values, {first} and {second}. The section “Appendix A” shows why neither is "
        "right.",
        first=Amount(611_056.56),
        second=Amount(608_862.22),
    ),
    N_(
        "Equations B7 to B12 leave out next year's value, so they hold only in the last year. Their result, "
        "B14, is general."
    ),
)


def _inputs(case: Case) -> None:
    inputs.rates(case)
    row(case, "debt_shield_rate", "investment")
    inputs.years(case)
    inputs.more(case, "debt_shield_rate", "investment")


def _iterations(case: Case, valuation: Valuation) -> dict[Side, Iteration]:
    return case.remember("iterations", lambda: {side: iterate(valuation, side) for side in SIDES})


def _convergence(case: Case, valuation: Valuation) -> None:
    closed, traces = valuation.result.firm_value[0], []
    for side, iteration in _iterations(case, valuation).items():
        values = [float(each.firm[0]) for each in iteration.passes[:PASSES_DRAWN]]
        style = "wacc" if side == "firm" else "ke"
        traces.append(line(style, _(SIDES[side]), range(1, len(values) + 1), values, markers=True))
    traces.append(line("neutral", _("Closed form"), (1, PASSES_DRAWN), (closed, closed)))
    alt = _(
        "Firm value after each pass of the loop, from WACC = 0 and from Ke = 0, against the closed form's "
        "{value}.",
        value=results.money(valuation, closed),
    )
    y = axis(results.in_unit(_("Firm value"), valuation.scenario.currency))
    draw(_("The loop settles on the closed form"), alt, traces, axis(_("Pass"), dtick=1), y)


def _shortcuts_chart(case: Case, valuation: Valuation) -> None:
    charts.value_by_method(
        valuation, charts.shortcut_bars(case.remember("shortcuts", lambda: shortcuts(valuation)))
    )


def _step_by_step(case: Case, valuation: Valuation) -> None:
    st.markdown(
        _(
            "Start with a rate of zero. Discount, weigh debt and equity at the values that come out, and "
            "compute the rate again. Repeat until nothing moves."
        )
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        side = buttons(case, "side")
        iteration = _iterations(case, valuation)[side]
        passes = iteration.passes
        if not passes:
            return
        number = choice(
            case, "pass", {n: str(n) for n in range(1, len(passes) + 1)}, st.pills, required=True, wrap=True
        )
    step, on_firm = passes[number - 1], side == "firm"
    lines = [
        Line(_("1. WACC going in") if on_firm else _("1. Ke going in"), step.rate.tolist(), rate=True),
        *results.result_lines(valuation, "fcf" if on_firm else "cfe"),
        Line(_("2. Firm value at the year's start"), step.firm.tolist(), strong=on_firm),
        Line(_("2. Equity at the year's start"), step.equity.tolist(), strong=not on_firm),
        Line(_("3. Weight of debt"), step.debt_weight.tolist(), rate=True),
        Line(
            _("4. Ke coming out"),
            np.where(step.equity > 0, step.ke, np.nan).tolist(),
            rate=True,
            strong=not on_firm,
        ),
        *[Line(_("5. WACC coming out"), step.wacc.tolist(), rate=True, strong=True)] * on_firm,
    ]
    held = _(
        "The value at the last date is taken from the closed form, since a perpetuity has no value at a "
        "rate of zero."
    )
    results.by_year(
        valuation, _("Pass {number}", number=number), lines, [held] * (valuation.scenario.growth is not None)
    )

    closed = valuation.result.firm_value[0] - (0 if on_firm else valuation.result.debt[0])
    values = [float((each.firm if on_firm else each.equity)[0]) for each in passes]
    lines = [
        Line(_(ROWS["firm_value" if on_firm else "equity_value"]), values),
        Line(_("Less the closed form"), [value - closed for value in values]),
    ]
    verdict = (
        _(
            "The loop settles after {count} passes. The results on this page come from the closed form, "
            "which needs none.",
            count=len(passes),
        )
        if iteration.settled
        else _(
            "Here the loop does not settle on the answer in {count} passes. The closed form still gives it.",
            count=len(passes),
        )
    )
    heads = [_("Pass"), *map(str, range(1, len(passes) + 1))]
    table(Table(_("Today's value, pass by pass"), heads, lines), results.digits(valuation), [verdict])


def _tables(case: Case, valuation: Valuation) -> None:
    results.yearly_tables(case, valuation)
    result, investment = valuation.result, valuation.scenario.investment
    if investment is None or result.methods["fcf_wacc"] is None:
        return
    flows, closing = present_values(valuation)
    after = [""] * len(flows)
    lines = [
        Line(_("Present value of each FCF"), flows.tolist()),
        *[Line(_("Present value of what follows"), [*after[1:], closing])] * bool(closing),
        Line(_(ROWS["firm_value"]), [result.firm_value[0], *after]),
        Line(_("Investment"), [-investment, *after]),
        Line(_(ROWS["npv"]), [result.npv, *after], strong=True),
    ]
    results.by_year(valuation, _("Net present value"), lines)


def _table_one(case: Case, valuation: Valuation) -> None:
    with st.container(width=260):
        row(case, "table_value")
    firm, ku, kd = case.number("table_value"), valuation.result.ku[0], float(valuation.inputs.kd[0, 0])
    debt, equity, ke = ke_by_debt(firm, ku, kd)
    lines = [
        Line(_(ROWS["equity_value"]), equity.tolist()),
        Line("D/P", (debt / equity).tolist()),
        Line(_(ROWS["ke"]), ke.tolist(), rate=True, strong=True),
    ]
    heads = [_(ROWS["debt"]), *(localizer().amount(each, 0 if firm % 10 == 0 else 2) for each in debt)]
    note = _("At the first year's Ku and Kd, with shields discounted at Ku.")
    table(Table(_("Table 1: Ke as debt replaces equity"), heads, lines), 2, [note])
    plots = (
        (_("Figure 1: a straight line in D/P"), _("Debt over equity today, D/P"), debt / equity),
        (_("Figure 2: a curve in D"), results.in_unit(_("Debt"), valuation.scenario.currency), debt),
    )
    for column, (title, x_title, x) in zip(st.columns(2), plots, strict=True):
        with column:
            trace = line("ku", "Ke", x.tolist(), ke.tolist(), markers=True)
            alt = _("{title}. The figures are in the table above.", title=title)
            draw(title, alt, [trace], axis(x_title), axis(_(ROWS["ke"]), rate=True), 300)


def _shortcuts(case: Case, valuation: Valuation) -> None:
    results.shortcut_table(valuation, case.remember("shortcuts", lambda: shortcuts(valuation)))


def _appendix(case: Case, valuation: Valuation) -> None:
    st.markdown(
        plain(
            _(
                "Appendix A values the firm again with shields discounted at Kd, and gets one value by WACC "
                "and another by APV. Two slips cause the gap. It keeps the first year's Ke from the main "
                "example, which silently changes Ku. And for later years it uses the perpetuity formula for "
                "Ke on flows that end. Here are its steps on your inputs."
            )
        )
    )
    if (found := appendix_a(valuation)) is None:
        st.info(_("With these inputs, the appendix's steps lead to no Ku with positive equity."))
        return
    lines = [
        Line(label, [ku, value, value - found.consistent], strong=value is found.consistent)
        for label, ku, value in (
            (_("The appendix, by WACC"), localizer().rate(found.implied_ku, 4), found.by_wacc),
            (_("The appendix, by APV"), localizer().rate(found.implied_ku, 4), found.by_apv),
            (
                _("Every method, done consistently"),
                localizer().rate(valuation.result.ku[0], 4),
                found.consistent,
            ),
        )
    ]
    note = _("The first year's Ke is held at {ke}.", ke=localizer().rate(found.first_ke))
    heads = [_("Calculation"), _("Ku really used"), _("Firm value"), _("Error")]
    table(Table(_("Two values for one firm"), heads, lines), results.digits(valuation), [note])


PAGE = Page(
    slug="wacc_circularity",
    question=N_("WACC needs the value, and the value needs WACC. Which comes first?"),
    form=FirmForm(VIEW),
    example=published()["circularity-ku"].scenario,
    evaluate=appraise,
    inputs=_inputs,
    headline=results.headline,
    charts=[_convergence, _shortcuts_chart, charts.ke_against_leverage, charts.rates_by_year],
    sections={
        "iteration": (N_("The loop, step by step"), _step_by_step),
        "tables": (N_("The paper's tables"), _tables),
        "table_one": (N_("Table 1 and its figures"), _table_one),
        "shortcuts": (N_("Shortcuts"), _shortcuts),
        "appendix": (N_("Appendix A"), _appendix),
        "working": (N_("Show the working"), results.working),
        "formulas": (N_("Formulas"), lambda *_: show_formulas(FORMULAS, f"T {formulas.GENERAL_SYMBOLS}")),
    },
    demos=DEMOS,
    printed=[against(name, *MISPRINTS) for name in ("circularity-ku", "circularity-kd")],
    source=PAPERS["wacc_circularity"],
)
