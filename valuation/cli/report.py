"""Results and forecasts as text, with the years across."""

import shutil
from collections.abc import Iterator, Sequence

from valuation.cli.console import printable
from valuation.locale import Localizer
from valuation.locale.terms import METHODS, ROWS
from valuation.messages import N_
from valuation.model.result import DATE_KEYS, YEAR_KEYS, Result
from valuation.model.scenario import Scenario
from valuation.model.tax_system import TaxSystemResult

Row = Sequence[str]

_RATES = ("ku", "ke", "wacc", "wacc_ccf", "growth")
_NAMES = ROWS | {
    "book_equity": N_("Book equity"),
    "investment": N_("Investment"),
    "terminal_fcf": N_("First terminal flow"),
    "terminal_value": N_("Terminal value"),
}
_GAP = 2


def table(rows: Sequence[Row]) -> Iterator[str]:
    """Names at the left and figures at the right, in as many blocks as the terminal's width needs."""
    rows = [[printable(cell) for cell in row] for row in rows]
    names, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    width = max(widths) + _GAP
    fit = max(1, (shutil.get_terminal_size((160, 24)).columns - names) // width)
    for start in range(1, len(widths) + 1, fit):
        yield ""
        for row in rows:
            yield (
                row[0].ljust(names) + "".join(cell.rjust(width) for cell in row[start : start + fit])
            ).rstrip()


def row_of(
    key: str, figures: Sequence[float | None], local: Localizer, before: int = 0, after: int = 0
) -> Row:
    digits = 4 if key == "gain_per_debt" else 2
    shown = [(local.rate if key in _RATES else local.amount)(figure, digits) for figure in figures]
    return [local.say(_NAMES[key]), *[""] * before, *shown, *[""] * after]


def firm_report(scenario: Scenario, result: Result, local: Localizer) -> Iterator[str]:
    headline = [
        row_of(key, getattr(result, key)[:1], local) for key in ("firm_value", "equity_value", "debt")
    ]
    extras = {"npv": result.npv, "per_share": result.per_share}
    yield from table(headline + [row_of(key, [x], local) for key, x in extras.items() if x is not None])

    methods: list[Row] = [[local.say(METHODS[name]), local.amount(x)] for name, x in result.methods.items()]
    yield from table([*methods, row_of("largest_difference", [result.largest_difference], local)])

    unused = () if scenario.equity_interest else ("equity_shield", "equity_shield_value")
    labels = scenario.labels or [str(date) for date in range(scenario.years + 1)]
    rows = [
        row_of(key, getattr(result, key), local, before=key in YEAR_KEYS)
        for key in YEAR_KEYS + DATE_KEYS
        if key not in unused
    ]
    yield from table([[local.say("Year"), *labels], *rows])


def tax_system_report(result: TaxSystemResult, local: Localizer) -> Iterator[str]:
    return table(
        [row_of(key, [figure], local) for key, figure in result.to_dict().items() if key != "warnings"]
    )
