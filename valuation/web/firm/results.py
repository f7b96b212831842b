"""A firm's results on the page: its headline and its tables."""

from collections.abc import Iterable, Mapping, Sequence

import streamlit as st

from valuation.analysis.breakdown import weights
from valuation.analysis.shortcuts import Shortcut
from valuation.analysis.working import firm_working, years_with_working
from valuation.files.tables import Line, Table
from valuation.locale.terms import METHODS, ROWS
from valuation.messages import N_, Message
from valuation.model.engine.cautions import methods_agree
from valuation.model.result import Valuation
from valuation.web.display.headline import cautions, figures
from valuation.web.display.tables import digits_for, table
from valuation.web.display.working import show_steps
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.widgets import choice
from valuation.web.reader import _, localizer, plain

RATE_KEYS = ("ku", "ke", "wacc", "wacc_ccf")

SECTION = Field("section", "choice", N_("Section"), "")
VIEW = (SECTION, Field("year", "choice", N_("Year to work through"), 1))

SHORTCUTS = {
    "first_wacc": N_("First-year WACC for all years"),
    "book_weights": N_("One WACC, book weights"),
    "perpetuity_ke": N_("Perpetuity formula for Ke"),
    "unearned_shields": N_("Kd(1−T) on shields not earned"),
    "no_equity_shield": N_("Equity shield left out"),
    "yours": N_("Your WACC"),
}


def digits(valuation: Valuation) -> int:
    return digits_for(valuation.result.firm_value[0], valuation.result.debt[0], *valuation.result.fcf)


def share_digits(valuation: Valuation) -> int:
    return 4 if abs(valuation.result.per_share or 0) < 1 else 2


def money(valuation: Valuation, amount: float | None) -> str:
    return localizer().amount(amount, digits(valuation))


def periods(valuation: Valuation) -> list[str]:
    """A label for each date 0..N."""
    labels = valuation.scenario.labels or ("",) * (valuation.scenario.years + 1)
    return [label or str(date) for date, label in enumerate(labels)]


def in_unit(title: str, currency: str | None) -> str:
    return f"{title} ({currency or _('currency units')})"


def first_rates(valuation: Valuation) -> list[tuple[str, str]]:
    result, rate = valuation.result, localizer().rate
    solved = [(_("Ku, solved"), rate(result.ku[0]))] * (valuation.scenario.ku is None)
    return [*solved, (_("Ke, year 1"), rate(result.ke[0])), (_("WACC, year 1"), rate(result.wacc[0]))]


def headline(
    case: Case, valuation: Valuation, *more: tuple[str, str], review: Iterable[Message] = ()
) -> None:
    scenario, result, local = valuation.scenario, valuation.result, localizer()
    items = [
        (_(ROWS[key]), money(valuation, getattr(result, key)[0])) for key in ("firm_value", "equity_value")
    ]
    if result.per_share is not None:
        items.append((_(ROWS["per_share"]), local.amount(result.per_share, share_digits(valuation))))
    if result.npv is not None:
        items.append((_(ROWS["npv"]), money(valuation, result.npv)))
    figures(*items, *more, *first_rates(valuation))

    gap = money(valuation, result.largest_difference)
    if not methods_agree(valuation.solution):
        verdict = ":material/warning: " + plain(_("The methods differ by {gap}.", gap=gap))
    elif None in result.methods.values():
        verdict = ":material/check: " + plain(
            _("The available methods agree. Largest difference: {gap}.", gap=gap)
        )
    else:
        verdict = ":material/check: " + plain(
            _("Four methods, one value. Largest difference: {gap}.", gap=gap)
        )
    unit = scenario.currency and _("Amounts in {unit}.", unit=scenario.currency)
    st.markdown(" &ensp; ".join([verdict, *(plain(words) for words in (scenario.name, unit) if words)]))
    if scenario.shares is not None:
        sum_ = _(
            "Per share: equity of {equity} plus cash of {cash}, over {shares} shares.",
            equity=money(valuation, result.equity_value[0]),
            cash=money(valuation, scenario.cash),
            shares=local.exact(scenario.shares),
        )
        reset = _(
            "The target sets today's debt at {debt}. If the firm now owes more, take the difference off its "
            "cash; if less, add it.",
            debt=money(valuation, result.debt[0]),
        )
        st.caption(plain(f"{sum_} {reset}" if scenario.leverage is not None else sum_))
    cautions(case, [*result.warnings, *review])


def by_year(valuation: Valuation, title: str, lines: Sequence[Line], notes: Iterable[str] = ()) -> None:
    """A table with the years across. A line that is one cell short starts at year 1."""
    labels = periods(valuation)
    if all(len(line.cells) < len(labels) for line in lines):
        labels = labels[1:]
    padded = [
        Line(
            line.label,
            [""] * (len(labels) - len(line.cells)) + list(line.cells),
            line.rate,
            line.digits,
            line.strong,
        )
        for line in lines
    ]
    table(Table(title, [_("Year"), *labels], padded), digits(valuation), notes)


def result_lines(valuation: Valuation, *keys: str, strong: str = "") -> list[Line]:
    """Rows of the result; those of the equity shield only where there is one."""
    return [
        Line(_(ROWS[key]), getattr(valuation.result, key), key in RATE_KEYS, strong=key == strong)
        for key in keys
        if valuation.scenario.equity_interest or not key.startswith("equity_shield")
    ]


def yearly_tables(case: Case, valuation: Valuation) -> None:
    solution, n = valuation.solution, valuation.scenario.years
    interest = Line(_(ROWS["interest"]), solution.claims.savings.debt.deduction[:n, 0].tolist())
    by_year(
        valuation,
        _("Cash flows"),
        [
            *result_lines(valuation, "fcf", "debt_shield", "equity_shield", "ccf", strong="ccf"),
            interest,
            *result_lines(valuation, "cfd", "cfe", strong="cfe"),
        ],
    )
    values = (
        "unlevered_value",
        "debt_shield_value",
        "equity_shield_value",
        "firm_value",
        "debt",
        "equity_value",
    )
    by_year(valuation, _("Values"), result_lines(valuation, *values, strong="firm_value"))
    weighed = weights(valuation)
    labels = {
        "debt_weight": _("Weight of debt, D/V"),
        "equity_weight": _("Weight of equity, P/V"),
        "from_debt": _("Debt's part of WACC, net of its shield"),
        "from_equity": _("Equity's part of WACC, net of its shield")
        if valuation.scenario.equity_interest
        else _("Equity's part of WACC"),
    }
    by_year(
        valuation,
        _("Weights and costs of capital"),
        [
            *result_lines(valuation, "ku", "ke"),
            *(Line(label, weighed[key].tolist(), rate=True) for key, label in labels.items()),
            *result_lines(valuation, "wacc", "wacc_ccf", strong="wacc"),
        ],
        [_("Each year's weights are market values at its start. A dash marks a figure that is undefined.")],
    )
    by_year(
        valuation,
        _("Firm value by each method"),
        [Line(_(METHODS[name]), values[: n + 1, 0].tolist()) for name, values in solution.methods.items()],
        [_("Each method discounts its own cash flows at its own rates. None copies another's result.")],
    )


def working(case: Case, valuation: Valuation) -> None:
    labels = periods(valuation)
    options = {
        year: _("Year {year}", year=year) + f" ({labels[year]})" * (labels[year] != str(year))
        if year < len(labels)
        else _("Year {year}, in the terminal period", year=year)
        for year in years_with_working(valuation)
    }
    year = choice(case, "year", options, width=320)
    show_steps(firm_working(valuation, year, localizer().notation))


def shortcut_table(valuation: Valuation, priced: Mapping[str, Shortcut]) -> None:
    lines = [
        Line(
            _(SHORTCUTS[key]),
            ["" if each.rate is None else each.rate, each.value, each.right, each.error, each.relative_error],
            rate=(True, False, False, False, True),
        )
        for key, each in priced.items()
    ]
    notes = [f"{_(SHORTCUTS[key])}: {_(each.reason)}" for key, each in priced.items() if each.reason]
    notes.append(
        _(
            "The perpetuity formula, Ke = Ku + (Ku − Kd)(1 − T)·D/P, assumes shields discounted at Kd, "
            "so it is held against that theory's value."
        )
    )
    heads = [_("Shortcut"), _("Its WACC"), _("Its value"), _("Consistent value"), _("Error"), _("Error, %")]
    table(Table(_("What the shortcuts cost"), heads, lines), digits(valuation), notes)
