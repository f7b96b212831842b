"""A firm's results on the page: its tables and its working."""

from collections.abc import Iterable, Sequence

from valuation.analysis.breakdown import weights
from valuation.analysis.working import firm_working, years_with_working
from valuation.files.tables import Line, Table
from valuation.locale.terms import METHODS, ROWS
from valuation.messages import N_
from valuation.model.result import Valuation
from valuation.web.display.tables import digits_for
from valuation.web.display.working import show_steps
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.forms.widgets import choice
from valuation.web.reader import _, localizer

RATE_KEYS = ("ku", "ke", "wacc", "wacc_ccf")

VIEW = (Field("year", "choice", N_("Year to work through"), 1),)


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


def in_unit(words: str, currency: str | None) -> str:
    return f"{words} ({currency})" if currency else words


def by_year(valuation: Valuation, title: str, lines: Sequence[Line], notes: Iterable[str] = ()) -> Table:
    """A table with the years across. A line that is one cell short starts at year 1."""
    labels = periods(valuation)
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
    return Table(title, [_("Year"), *labels], padded, digits(valuation), list(notes))


def result_lines(valuation: Valuation, *keys: str, strong: str = "") -> list[Line]:
    """Rows of the result; those of the equity shield only where there is one."""
    return [
        Line(_(ROWS[key]), getattr(valuation.result, key), key in RATE_KEYS, strong=key == strong)
        for key in keys
        if valuation.scenario.equity_interest or not key.startswith("equity_shield")
    ]


def yearly_tables(valuation: Valuation) -> list[Table]:
    solution, n = valuation.solution, valuation.scenario.years
    interest = Line(_(ROWS["interest"]), solution.claims.savings.debt.deduction[:n, 0].tolist())
    flows = by_year(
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
    claims = by_year(valuation, _("Values"), result_lines(valuation, *values, strong="firm_value"))
    weighed = weights(valuation)
    labels = {
        "debt_weight": _("Weight of debt, D/V"),
        "equity_weight": _("Weight of equity, P/V"),
        "from_debt": _("Debt's part of WACC, net of its shield"),
        "from_equity": _("Equity's part of WACC, net of its shield")
        if valuation.scenario.equity_interest
        else _("Equity's part of WACC"),
    }
    costs = by_year(
        valuation,
        _("Weights and costs of capital"),
        [
            *result_lines(valuation, "ku", "ke"),
            *(Line(label, weighed[key].tolist(), rate=True) for key, label in labels.items()),
            *result_lines(valuation, "wacc", "wacc_ccf", strong="wacc"),
        ],
        [_("Each year's weights are market values at its start. A dash marks a figure that is undefined.")],
    )
    methods = by_year(
        valuation,
        _("Firm value by each method"),
        [Line(_(METHODS[name]), values[: n + 1, 0].tolist()) for name, values in solution.methods.items()],
        [_("Each method discounts its own cash flows at its own rates. None copies another's result.")],
    )
    return [flows, claims, costs, methods]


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
