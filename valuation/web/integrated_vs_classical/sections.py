"""The tables and charts of a firm under classical and integrated taxes."""

import streamlit as st

from valuation.analysis import systems
from valuation.analysis.working import tax_system_working
from valuation.files.tables import Cell, Line, Table
from valuation.locale.terms import DEBT_POLICIES, ROWS
from valuation.messages import N_, Message
from valuation.model.tax_system import GrowingFirm
from valuation.web.display import charts
from valuation.web.display.charts import axis, line
from valuation.web.display.plotting import draw
from valuation.web.display.tables import digits_for, table
from valuation.web.display.value_bars import Bar, value_bars
from valuation.web.display.working import show_steps
from valuation.web.firm.results import in_unit
from valuation.web.forms.case import Case
from valuation.web.reader import _, localizer, plain

SYSTEMS = {"classical": N_("Classical"), "integrated": N_("Integrated"), "partial": N_("Partial credit")}
YEARS_SHOWN = 4

CASH = {
    "ebit": ROWS["ebit"],
    "dividends": N_("To shareholders: dividends, with their credit"),
    "interest": N_("To lenders: interest"),
    "government": N_("To the government: tax, net of credits"),
    "reinvested": N_("Reinvested by shareholders"),
    "new_debt": N_("Invested from new debt"),
    "debt": N_("Debt at the year's end"),
    "assets": N_("Assets at the year's end"),
}


def digits(firm: GrowingFirm) -> int:
    return digits_for(firm.unlevered_before_personal, firm.case.investment)


def _own_system(firm: GrowingFirm) -> str:
    return next(
        name for name, credit in systems.credits_to_compare(firm.case).items() if credit == firm.case.credit
    )


def ke_against_leverage(case: Case, firm: GrowingFirm) -> None:
    curves = {
        name: systems.ke_against_leverage(firm.case, c)
        for name, c in systems.credits_to_compare(firm.case).items()
    }
    traces = [
        line(name, _(SYSTEMS[name]), curve.x.tolist(), curve.ke.tolist()) for name, curve in curves.items()
    ]
    here = systems.debt_to_equity(firm.case)
    if here is not None and firm.ke is not None:
        traces.append(charts.this_case(here, firm.ke, _own_system(firm)))
    alt = _(
        "Ke against debt over equity, one line for each tax system. This case has D/P of {ratio} and Ke of "
        "{ke}.",
        ratio=localizer().amount(here),
        ke=localizer().rate(firm.ke),
    )
    x = axis(_("Debt over equity at market value, D/P"))
    draw(_("Ke against D/P"), alt, traces, x, axis(_(ROWS["ke"]), rate=True))
    if firm.case.interest_tax != firm.case.dividend_tax:
        st.caption(_("The lines are for equal personal taxes. This case has no Ke, so it is not marked."))


def value_by_method(case: Case, firm: GrowingFirm) -> None:
    def by_parts(of: GrowingFirm) -> dict[str, float]:
        return {"operations": of.unlevered_before_personal, "debt_shield": of.shield_before_personal}

    bars = [Bar(_("APV"), sum(by_parts(firm).values()), by_parts(firm))]
    if (equity := firm.discounted_dividends) is not None:
        parts = {"debt": firm.market_debt, "equity": equity}
        bars.append(Bar(_("Dividends at Ke, plus debt"), sum(parts.values()), parts))
    for name, credit in systems.CREDITS.items():
        if credit != firm.case.credit:
            other = GrowingFirm(firm.case.model_copy(update={"credit": credit}))
            bars.append(Bar(_(SYSTEMS[name]), sum(by_parts(other).values()), style=name))
    x_title = in_unit(_("Firm value"), firm.case.currency)
    value_bars(_("Value by method, before personal taxes"), bars, x_title, digits(firm))
    if firm.case.interest_tax != firm.case.dividend_tax:
        st.caption(
            _(
                "Only APV is shown: the paper has no Ke to discount dividends with when the two personal "
                "taxes differ."
            )
        )


def table_six(case: Case, firm: GrowingFirm) -> None:
    lines, notes = [], []
    for name, credit in systems.credits_to_compare(firm.case).items():
        for policy, words in DEBT_POLICIES.items():
            label = f"{_(SYSTEMS[name])} · {_(words)}"
            r = systems.variant(firm.case, credit=credit, debt_policy=policy)
            cells: list[Cell] = [""] * 6
            if isinstance(r, Message):
                notes.append(f"{label}: {_(r)}")
            else:
                gain = r.firm_value - r.unlevered_value
                cells = [r.unlevered_value, r.gain_per_debt, gain, r.firm_value, r.equity_value, r.ke]
            is_own = (credit, policy) == (firm.case.credit, firm.case.debt_policy)
            lines.append(Line(label, cells, rate=(False, True, False, False, False, True), strong=is_own))
    heads = [
        _("System and debt policy"),
        "Vu",
        _(ROWS["gain_per_debt"]),
        _("Gain from debt"),
        _("Firm value"),
        _("Equity"),
        "Ke",
    ]
    if firm.case.interest_tax or firm.case.dividend_tax:
        notes.append(_("These values are after personal taxes."))
    notes.append(_("A credit between none and all is our extension of the paper."))
    table(Table(_("Both systems under both debt policies (table 6)"), heads, lines), digits(firm), notes)
    if (chile := systems.chilean_credit(firm.case.dividend_tax)) >= 0:
        st.caption(
            plain(
                _(
                    "Chile grosses a dividend up by all the corporate tax and credits 65% of it. At your "
                    "tax on dividends, that is a credit of {credit} here.",
                    credit=localizer().rate(chile),
                )
            )
        )


def cash_by_year(case: Case, firm: GrowingFirm) -> None:
    st.markdown(
        _(
            "Each year's EBIT goes to shareholders, lenders and the government, or is reinvested. All "
            "figures are before personal taxes."
        )
    )
    heads = [_("Year"), *map(str, range(1, YEARS_SHOWN + 1))]
    sources = {"classical": (2, 3), "integrated": (4, 5)}
    for name, credit in systems.credits_to_compare(firm.case).items():
        for column, levered in zip(st.columns(2, gap="large"), (False, True), strict=True):
            rows = systems.cash_by_year(
                firm.case.replace(credit=credit, debt=firm.case.debt * levered), YEARS_SHOWN
            )
            shown = [key for key in CASH if levered or key not in ("interest", "new_debt", "debt")]
            lines = [Line(_(CASH[key]), rows[key].tolist(), strong=key == "ebit") for key in shown]
            title = (
                _("{system}, with debt", system=_(SYSTEMS[name]))
                if levered
                else _("{system}, no debt", system=_(SYSTEMS[name]))
            )
            if name in sources:
                title = _("{title} (table {number})", title=title, number=sources[name][levered])
            with column:
                table(Table(title, heads, lines), digits(firm))


def gain_against_retention(case: Case, firm: GrowingFirm) -> None:
    traces = [
        line(
            name,
            _(SYSTEMS[name]),
            *(each.tolist() for each in systems.gain_against_retention(firm.case, credit)),
        )
        for name, credit in systems.credits_to_compare(firm.case).items()
    ]
    if firm.gain_per_debt is not None:
        traces.append(charts.this_case(firm.case.retention, firm.gain_per_debt, _own_system(firm)))
    words = _(
        "Under integration, tax on profit that is paid out comes back as a credit, so deducting interest "
        "saves nothing there. Only the tax on retained profit is lost for good. With equal personal taxes, "
        "the gain from debt is therefore the classical gain times the retention. Both lines stop where "
        "growth nears a discount rate."
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        x, y = axis(_("Retention, k"), rate=True), axis(_(ROWS["gain_per_debt"]), rate=True)
        draw(_("The gain from debt against retention"), words, traces, x, y)
    right.markdown(words)


def working(case: Case, firm: GrowingFirm) -> None:
    show_steps(tax_system_working(firm.case, localizer().notation))
