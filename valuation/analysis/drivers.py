"""The inputs that a grid, a goal seek or a simulation can move, and the figures that they watch."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from valuation.messages import N_, Message
from valuation.model import limits
from valuation.model.bridge import owners_value, value_per_share
from valuation.model.engine.arrays import Array
from valuation.model.engine.faults import Fault
from valuation.model.engine.solve import Solution, solve
from valuation.model.result import Valuation
from valuation.model.scenario import Scenario

# Once glibc has freed a block this large, it stops returning each chunk's workings to the system, and
# faulting them in again for the next. The block is never touched, so it costs no memory.
np.empty(30 * 2**20, np.uint8)


@dataclass(frozen=True)
class Driver:
    """One number that stands for an input.

    A level multiplies every entry, and is 1 in the present case. Otherwise the number is the first
    entry, and later years keep their distance from it.
    """

    label: str
    arrays: tuple[str, ...]
    allowed: limits.Range
    step: float
    is_level: bool = False


DRIVERS = {
    "ku": Driver(N_("Ku"), ("ku",), limits.RATE, 0.01),
    "first_year_ke": Driver(N_("First-year Ke"), ("first_year_ke",), limits.RATE, 0.01),
    "growth": Driver(N_("Growth"), ("growth",), limits.RATE, 0.005),
    "leverage": Driver(N_("Leverage"), ("leverage",), limits.LEVERAGE, 0.1),
    "fcf_level": Driver(N_("Level of FCF"), ("fcf", "terminal_fcf"), limits.AMOUNT, 0.1, is_level=True),
    "debt_level": Driver(N_("Level of debt"), ("debt",), limits.AMOUNT, 0.2, is_level=True),
    "kd": Driver(N_("Kd"), ("kd",), limits.RATE, 0.01),
    "tax_rate": Driver(N_("Tax rate on shields"), ("tax",), limits.TAX, 0.05),
    "ebit_level": Driver(N_("Level of EBIT"), ("ebit",), limits.AMOUNT, 0.1, is_level=True),
    "terminal_level": Driver(N_("Level of terminal value"), ("terminal_value",), limits.AMOUNT, 0.1, True),
    "equity_rate": Driver(N_("Rate on equity"), ("equity_rate",), limits.RATE, 0.01),
}


def present_drivers(valuation: Valuation) -> dict[str, float]:
    """The drivers that this case has, at their present values."""
    arrays = {key: getattr(valuation.inputs, driver.arrays[0]) for key, driver in DRIVERS.items()}
    return {
        key: 1.0 if DRIVERS[key].is_level else float(array.flat[0])
        for key, array in arrays.items()
        if array is not None
    }


def _out_of_range(driver: Driver, moved: Array) -> Fault:
    allowed = driver.allowed
    inside = allowed.holds(moved.min()) and allowed.holds(moved.max())
    return Fault(
        np.zeros((1, 1), bool) if inside else ~allowed.holds(np.atleast_2d(moved)),
        lambda *_: Message(
            "{input} is out of range. {remedy}", input=Message(driver.label), remedy=allowed.problem()
        ),
    )


def vary(valuation: Valuation, values: Mapping[str, Array]) -> Solution:
    """Value the case once for each position of the arrays, with those drivers set."""
    changes, faults = {}, []
    for key, numbers in values.items():
        driver = DRIVERS[key]
        for name in driver.arrays:
            if (array := getattr(valuation.inputs, name)) is None:
                continue
            if driver.is_level:
                moved = array * numbers
            else:
                moved = (array - array.flat[0]) + numbers
                if name == "leverage" and valuation.scenario.terminal is None:
                    moved[-1] = 0
            changes[name] = moved
            faults.append(_out_of_range(driver, moved))
    return solve(replace(valuation.inputs, **changes), faults)


def metrics_of(scenario: Scenario) -> list[str]:
    """The headline figures that this case has, by result key."""
    optional = {"per_share": scenario.shares, "npv": scenario.investment}
    return ["firm_value", "equity_value", *(key for key, given in optional.items() if given is not None)]


def measure(scenario: Scenario, solution: Solution, metric: str) -> Array:
    """A headline figure for each scenario of a batch; NaN where the model has no answer."""
    firm = solution.answer(solution.claims.firm[0])
    if metric == "firm_value":
        return firm
    if metric == "npv":
        return firm - (scenario.investment or 0)
    equity = firm - solution.claims.debt[0]
    return (
        equity
        if metric == "equity_value"
        else value_per_share(scenario, owners_value(scenario, firm, solution.claims.debt[0]))
    )
