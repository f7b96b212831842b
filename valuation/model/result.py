"""One firm's valuation, as plain frozen figures."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from valuation.messages import InputError, Message
from valuation.model.bridge import Item, bridge_cautions, diluted_shares, owners_value, value_per_share, walk
from valuation.model.cross_checks import BuildUp, build_up, implied_growth, implied_multiple
from valuation.model.engine.arrays import Array
from valuation.model.engine.cautions import cautions, unpriced
from valuation.model.engine.distress import Distress, distress
from valuation.model.engine.inputs import Inputs
from valuation.model.engine.methods import largest_difference
from valuation.model.engine.solve import Solution, solve
from valuation.model.periods import in_periods
from valuation.model.returns import rates_of_return
from valuation.model.scenario import Scenario
from valuation.model.summary import Summary, by_date, single_figures

if TYPE_CHECKING:
    import pandas as pd

DATE_KEYS = (
    "firm_value",
    "equity_value",
    "debt",
    "unlevered_value",
    "debt_shield_value",
    "equity_shield_value",
)
YEAR_KEYS = ("fcf", "debt_shield", "equity_shield", "ccf", "cfd", "cfe", "ku", "ke", "wacc", "wacc_ccf")
SINGLE_KEYS = (
    "largest_difference",
    "npv",
    "per_share",
    "owners_value",
    "diluted_shares",
    "upside",
    "implied_growth",
    "implied_multiple",
    "irr",
    "equity_irr",
)

STAND_INS = {
    "fcf": ("operations.margin",),
    "ebit": ("operations.margin",),
    "debt": ("leverage", "sweep.debt"),
    "ku": ("wacc.rate", "wacc.beta"),
    "terminal.value": ("terminal.multiple",),
}

Row = tuple[float, ...]
RowWithGaps = tuple[float | None, ...]


@dataclass(frozen=True, eq=False, repr=False)
class _Methods(Mapping[str, float | None]):
    """A read-only mapping that can be hashed, copied and pickled with the result that holds it."""

    pairs: tuple[tuple[str, float | None], ...]

    def __getitem__(self, method: str) -> float | None:
        return dict(self.pairs)[method]

    def __iter__(self) -> Iterator[str]:
        return iter(dict(self.pairs))

    def __len__(self) -> int:
        return len(self.pairs)

    def __hash__(self) -> int:
        return hash(self.pairs)

    def __repr__(self) -> str:
        return repr(dict(self.pairs))


@dataclass(frozen=True)
class Result:
    """Values at dates 0..N, then flows and yearly rates for periods 1..N. None stands for undefined."""

    firm_value: Row
    equity_value: Row
    debt: Row
    unlevered_value: Row
    debt_shield_value: Row
    equity_shield_value: Row
    fcf: Row
    debt_shield: Row
    equity_shield: Row
    ccf: Row
    cfd: Row
    cfe: Row
    ku: Row
    ke: RowWithGaps
    wacc: RowWithGaps
    wacc_ccf: RowWithGaps
    methods: Mapping[str, float | None]
    """Each method's firm value at date 0: `apv`, `fcf_wacc`, `ccf` and `cfe`."""
    largest_difference: float
    npv: float | None
    per_share: float | None
    warnings: tuple[Message, ...]
    times: Row
    """When each date falls, in years from the valuation date."""
    owners_value: float
    diluted_shares: float | None
    upside: float | None
    implied_growth: float | None
    implied_multiple: float | None
    irr: float | None
    equity_irr: float | None
    title: str = field(default="", compare=False, repr=False)
    """The case's name and unit of money, for display."""
    labels: tuple[str, ...] | None = field(default=None, compare=False, repr=False)

    def _summary(self) -> Summary:
        headline = {key: getattr(self, key)[0] for key in ("firm_value", "equity_value", "debt")}
        headline |= {key: getattr(self, key) for key in SINGLE_KEYS[1:]}
        if self.owners_value == self.equity_value[0]:
            del headline["owners_value"]
        unused = () if any(self.equity_shield_value) else ("equity_shield", "equity_shield_value")
        rows = {key: getattr(self, key) for key in (*YEAR_KEYS, *DATE_KEYS) if key not in unused}
        methods = {**self.methods, "largest_difference": self.largest_difference}
        tables = [
            single_figures({key: x for key, x in headline.items() if x is not None}),
            single_figures(methods),
        ]
        labels = self.labels or tuple(map(str, range(len(self.times))))
        return Summary(self.title, [*tables, by_date(labels, self.times, rows)], self.warnings)

    def __str__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()

    def to_dict(self) -> dict[str, Any]:
        """The result as `wacc-lab value --json` prints it."""
        return {
            **{key: list(getattr(self, key)) for key in (*DATE_KEYS, *YEAR_KEYS, "times")},
            "methods": dict(self.methods),
            **{key: getattr(self, key) for key in SINGLE_KEYS},
            "warnings": [str(warning) for warning in self.warnings],
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each date 0..N and one column for each series. Date 0 has no flows or rates."""
        import pandas as pd

        columns = {key: getattr(self, key) for key in DATE_KEYS}
        columns |= {key: (None, *getattr(self, key)) for key in YEAR_KEYS}
        return pd.DataFrame(columns, dtype=float).rename_axis("year")


@dataclass(frozen=True)
class Valuation:
    """A scenario with its result and the engine's workings, for the analyses and pages that need more."""

    scenario: Scenario
    inputs: Inputs = field(repr=False)
    solution: Solution = field(repr=False)
    result: Result

    @property
    def at_its_ku(self) -> Inputs:
        """The plain inputs, for comparisons in which the business and its risk must stay the same.

        Ku is as solved, or a WACC's weight is fixed; drivers have become flows, and a sweep a schedule.
        """
        return self.solution.claims.horizon.inputs

    @property
    def operations(self) -> dict[str, Row] | None:
        """The rows of `Forecast` for years 1..N; None with no operating drivers."""
        if (forecast := self.solution.operations) is None:
            return None
        return {name: _row(rows, self.scenario.years) for name, rows in vars(forecast).items()}

    @property
    def walk(self) -> tuple[Item, ...]:
        return walk(self.scenario, self.result.debt[0])

    @property
    def build_up(self) -> BuildUp | None:
        return build_up(self.solution)

    @property
    def no_return(self) -> dict[str, Message]:
        """Why `irr` or `equity_irr` is None though there is an investment."""
        return {key: why for key, why in rates_of_return(self.solution).items() if isinstance(why, Message)}

    @property
    def cautions(self) -> tuple[Message, ...]:
        """The warnings less those of distress, which a textbook's heavy debt would raise every time."""
        return tuple(warning for warning in self.result.warnings if not isinstance(warning, Distress))


def defined_rates(solution: Solution) -> dict[str, Array]:
    """Yearly Ke and both WACCs over the whole horizon, NaN where the claim that they price is worthless."""
    firm, debt, rates = solution.claims.firm[:-1], solution.claims.debt[:-1], solution.rates
    no_firm, yearly = unpriced(firm, debt), solution.claims.horizon.yearly
    return {
        "ke": np.where(unpriced(firm - debt, debt), np.nan, yearly(rates.ke)),
        "wacc": np.where(no_firm, np.nan, yearly(rates.wacc)),
        "wacc_ccf": np.where(no_firm, np.nan, yearly(rates.wacc_ccf)),
    }


def or_none(figure: float) -> float | None:
    return float(figure) if math.isfinite(figure) else None


def _row(array: Array, count: int) -> Row:
    return tuple((array[:count, 0] + 0.0).tolist())


def _series(solution: Solution, n: int) -> dict[str, Any]:
    """The result's rows, by key."""
    claims, flows, h = solution.claims, solution.flows, solution.claims.horizon
    on_debt, *on_equity = claims.shields
    nothing = np.zeros((n + 1, 1))
    dates = {
        "firm_value": claims.firm,
        "equity_value": claims.firm - claims.debt,
        "debt": claims.debt,
        "unlevered_value": claims.unlevered,
        "debt_shield_value": on_debt.value,
        "equity_shield_value": on_equity[0].value if on_equity else nothing,
    }
    periods = {
        "fcf": flows.fcf,
        "debt_shield": on_debt.saving.received,
        "equity_shield": on_equity[0].saving.received if on_equity else nothing,
        "ccf": flows.ccf,
        "cfd": flows.cfd,
        "cfe": flows.cfe,
        "ku": h.yearly(h.ku) if h.inputs.ku is None else h.inputs.ku,
    }
    return (
        {key: _row(array, n + 1) for key, array in dates.items()}
        | {key: _row(array, n) for key, array in periods.items()}
        | {key: tuple(map(or_none, _row(array, n))) for key, array in defined_rates(solution).items()}
    )


def _as_stated(scenario: Scenario, message: Message) -> Message:
    """A message about a plain input, moved to the one that this scenario gives in its place."""
    stand_ins = STAND_INS.get(message.field, ())
    given = next((key for key in stand_ins if scenario.get(key) is not None), None)
    return message if given is None else type(message)(message.template, field=given, **message.params)


def _result(scenario: Scenario, inputs: Inputs, solution: Solution) -> Result:
    claims, rows = solution.claims, _series(solution, scenario.years)
    owners = owners_value(scenario, claims.firm[0], claims.debt[0])
    per_share = None if scenario.shares is None else float(value_per_share(scenario, owners)[0])
    price = scenario.get("bridge.price")
    returns = {key: rate for key, rate in rates_of_return(solution).items() if isinstance(rate, float)}
    warnings = (
        *cautions(scenario, solution),
        *bridge_cautions(scenario, rows["debt"][0], owners[0]),
        *distress(claims),
    )
    return Result(
        **rows,
        title=", ".join(filter(None, (scenario.name, scenario.currency))),
        labels=scenario.labels,
        times=tuple(inputs.clock.times(scenario.years).tolist()),
        methods=_Methods(tuple((name, or_none(values[0, 0])) for name, values in solution.methods.items())),
        largest_difference=float(largest_difference(solution.methods)[0]),
        npv=None if scenario.investment is None else rows["firm_value"][0] - scenario.investment,
        owners_value=float(owners[0]),
        per_share=per_share,
        diluted_shares=None if per_share is None else diluted_shares(scenario, per_share),
        upside=None if per_share is None or price is None else per_share / price - 1,
        implied_growth=implied_growth(inputs, solution, rows["wacc"][-1]),
        implied_multiple=implied_multiple(solution, rows["wacc"][-1]),
        irr=returns.get("irr"),
        equity_irr=returns.get("equity_irr"),
        warnings=tuple(in_periods(_as_stated(scenario, each), inputs.clock.per_year) for each in warnings),
    )


def appraise(scenario: Scenario) -> Valuation:
    """Value one firm and keep the workings. Raises `InputError` where the model ends."""
    inputs = Inputs.of(scenario)
    solution = solve(inputs)
    if reason := solution.reason():
        raise InputError(_as_stated(scenario, reason))
    return Valuation(scenario, inputs, solution, _result(scenario, inputs, solution))


def value_firm(scenario: Scenario) -> Result:
    return appraise(scenario).result
