"""One firm under other theories of the tax shield, and under more or less debt."""

from dataclasses import dataclass, replace

import numpy as np

from valuation.messages import InputError, Message
from valuation.model.engine.arrays import Array, ratio
from valuation.model.engine.solve import Solution, solve
from valuation.model.result import Valuation, appraise, defined_rates
from valuation.model.scenario import Scenario, Theory

POINTS = 48


def attempt(scenario: Scenario) -> Valuation | Message:
    """A valuation, or the reason that there is none."""
    try:
        return appraise(scenario)
    except InputError as error:
        return error.problems[0]


def under(valuation: Valuation, debt_theory: str, equity_theory: str | None = None) -> Valuation | Message:
    """The case as it would stand if the user chose these theories and changed nothing else."""
    scenario = valuation.scenario
    changes: dict[str, object] = {"debt_shield_rate": debt_theory}
    if equity_theory and scenario.equity_interest:
        changes["equity_interest"] = scenario.equity_interest.model_copy(
            update={"shield_rate": equity_theory}
        )
    other = scenario.model_copy(update=changes)
    return valuation if other == scenario else attempt(other)


@dataclass(frozen=True)
class Curve:
    """Ke along some measure of debt, without the points that have no Ke."""

    x: Array
    ke: Array

    @classmethod
    def of(cls, x: Array, ke: Array) -> "Curve":
        defined = np.isfinite(x) & np.isfinite(ke)
        return cls(x[defined], ke[defined])


def debt_to_equity(valuation: Valuation) -> float | None:
    """D/P at date 0; None where equity is worth nothing."""
    result = valuation.result
    return (
        result.debt[0] / result.equity_value[0]
        if result.ke[0] is not None and result.equity_value[0]
        else None
    )


def ratios_around(present: float | None) -> Array:
    """The values of D/P worth drawing: from none to well past the present case, which is among them."""
    here = present or 0.0
    return np.unique(np.append(np.linspace(min(here, 0), max(2.0, 1.4 * here), POINTS), [0.0, here]))


def ke_against_leverage(valuation: Valuation, theory: Theory) -> Curve:
    """The first year's Ke against D/P at date 0, as the whole debt plan is scaled up and down at one Ku.

    A firm with no opening debt has no plan to scale, so it is given a constant leverage instead.
    """
    inputs, result = replace(valuation.at_its_ku, debt_theory=theory), valuation.result
    wanted = ratios_around(debt_to_equity(valuation))
    with np.errstate(all="ignore"):
        leverage = wanted / (1 + wanted)
        if inputs.debt is not None and result.debt[0]:
            # More debt adds value, so the last point reaches further than the present value suggests.
            leverage = np.append(leverage, leverage[-1] + (1 - leverage[-1]) * np.linspace(0.1, 0.9, 9))
            inputs = replace(inputs, debt=inputs.debt * (leverage * result.firm_value[0] / result.debt[0]))
        else:
            shape = np.ones((inputs.years + 1, 1))
            if inputs.leverage is not None and inputs.leverage[0, 0]:
                shape = inputs.leverage / inputs.leverage[0, 0]
            shape[-1] *= valuation.scenario.terminal is not None
            plan = shape * leverage
            inputs = replace(inputs, debt=None, leverage=np.where(plan < 1, plan, np.nan))
        solution = solve(inputs)
        debt = solution.claims.debt[0]
        x = ratio(debt, solution.claims.firm[0] - debt)
    return Curve.of(np.where(x <= 1.1 * wanted[-1], x, np.nan), _ke(solution, 0))


def _ke(solution: Solution, row: int) -> Array:
    return solution.answer(defined_rates(solution)["ke"][row])


@dataclass(frozen=True)
class Limit:
    """The year in which debt is nearest to Vu, and what Ke does there as the gap closes."""

    year: int
    present: float
    curves: dict[Theory, Curve]


def nearing_unlevered_value(valuation: Valuation, theories: tuple[Theory, ...]) -> Limit | None:
    """Ke against D/Vu as the debt plan is scaled up; None for a firm with no debt or no value."""
    claims = valuation.solution.claims
    debt, unlevered = claims.debt[:-1, 0], claims.unlevered[:-1, 0]
    shares = np.divide(debt, unlevered, out=np.zeros_like(debt), where=unlevered > 0)
    row = int(np.argmax(shares.round(12)))
    if shares[row] <= 0:
        return None
    x = np.concatenate([np.linspace(0, 0.9, 19), np.linspace(0.91, 0.99, 9)])
    plan = claims.debt[: valuation.scenario.years + 1] * (x / shares[row])
    inputs = replace(valuation.at_its_ku, debt=plan, leverage=None)
    curves = {
        theory: Curve.of(x, _ke(solve(replace(inputs, debt_theory=theory)), row)) for theory in theories
    }
    return Limit(row + 1, float(shares[row]), curves)
