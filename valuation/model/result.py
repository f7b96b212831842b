"""One firm's valuation, as plain frozen figures."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from valuation.messages import InputError, Message
from valuation.model.engine.arrays import Array
from valuation.model.engine.cautions import cautions, unpriced
from valuation.model.engine.inputs import Inputs
from valuation.model.engine.methods import largest_difference
from valuation.model.engine.solve import Solution, solve
from valuation.model.scenario import Scenario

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
    """Values at dates 0..N, then flows and rates for years 1..N. None stands for undefined."""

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

    def to_dict(self) -> dict[str, Any]:
        """The result as `wacc-lab value --json` prints it."""
        return {key: list(getattr(self, key)) for key in DATE_KEYS + YEAR_KEYS} | {
            "methods": dict(self.methods),
            "largest_difference": self.largest_difference,
            "npv": self.npv,
            "per_share": self.per_share,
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
        """The inputs with Ku as solved, for comparisons in which the business risk must stay the same."""
        return self.solution.claims.horizon.inputs


def net_present_value(scenario: Scenario, firm: Any) -> Any:
    return None if scenario.investment is None else firm - scenario.investment


def value_per_share(scenario: Scenario, equity: Any) -> Any:
    return None if scenario.shares is None else (equity + scenario.cash) / scenario.shares


def defined_rates(solution: Solution) -> dict[str, Array]:
    """Ke and both WACCs over the whole horizon, NaN where the claim that they price is worth nothing."""
    firm, debt, rates = solution.claims.firm[:-1], solution.claims.debt[:-1], solution.rates
    no_firm = unpriced(firm, debt)
    return {
        "ke": np.where(unpriced(firm - debt, debt), np.nan, rates.ke),
        "wacc": np.where(no_firm, np.nan, rates.wacc),
        "wacc_ccf": np.where(no_firm, np.nan, rates.wacc_ccf),
    }


def or_none(figure: float) -> float | None:
    return float(figure) if math.isfinite(figure) else None


def _result(scenario: Scenario, solution: Solution) -> Result:
    claims, flows, n = solution.claims, solution.flows, scenario.years
    on_debt, *on_equity = claims.shields

    def dates(array: Array) -> Row:
        return tuple((array[: n + 1, 0] + 0.0).tolist())

    def years(array: Array) -> Row:
        return tuple((array[:n, 0] + 0.0).tolist())

    rates = {key: tuple(map(or_none, years(array))) for key, array in defined_rates(solution).items()}
    firm, equity = dates(claims.firm), dates(claims.firm - claims.debt)
    return Result(
        firm_value=firm,
        equity_value=equity,
        debt=dates(claims.debt),
        unlevered_value=dates(claims.unlevered),
        debt_shield_value=dates(on_debt.value),
        equity_shield_value=dates(on_equity[0].value) if on_equity else (0.0,) * (n + 1),
        fcf=years(flows.fcf),
        debt_shield=years(on_debt.saving.received),
        equity_shield=years(on_equity[0].saving.received) if on_equity else (0.0,) * n,
        ccf=years(flows.ccf),
        cfd=years(flows.cfd),
        cfe=years(flows.cfe),
        ku=years(claims.horizon.ku),
        ke=rates["ke"],
        wacc=rates["wacc"],
        wacc_ccf=rates["wacc_ccf"],
        methods=_Methods(tuple((name, or_none(values[0, 0])) for name, values in solution.methods.items())),
        largest_difference=float(largest_difference(solution.methods)[0]),
        npv=net_present_value(scenario, firm[0]),
        per_share=value_per_share(scenario, equity[0]),
        warnings=cautions(scenario, solution),
    )


def appraise(scenario: Scenario) -> Valuation:
    """Value one firm and keep the workings. Raises `InputError` where the model ends."""
    inputs = Inputs.of(scenario)
    solution = solve(inputs)
    if reason := solution.reason():
        raise InputError(reason)
    return Valuation(scenario, inputs, solution, _result(scenario, solution))


def value_firm(scenario: Scenario) -> Result:
    return appraise(scenario).result
