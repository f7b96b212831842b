"""What the usual shortcuts give, beside the consistent value."""

from dataclasses import dataclass, replace

import numpy as np

from valuation.analysis.theories import attempt, under
from valuation.messages import InputError, Message, Rate
from valuation.model.engine.arrays import Array, discount
from valuation.model.engine.claims import NO_PREMIUM, cost_of_equity
from valuation.model.engine.roots import nearest_root
from valuation.model.engine.solve import solve
from valuation.model.result import Valuation, or_none


@dataclass(frozen=True)
class Shortcut:
    """A shortcut's firm value beside the right one, or the reason that it gives none."""

    right: float
    value: float | None = None
    rate: float | None = None
    reason: Message | None = None

    @property
    def error(self) -> float | None:
        return None if self.value is None else self.value - self.right

    @property
    def relative_error(self) -> float | None:
        return None if self.error is None or not self.right else self.error / abs(self.right)


def value_at_one_rate(valuation: Valuation, rate: Array) -> Array:
    """The free cash flows and terminal period at a single WACC; NaN for a rate that cannot discount them."""
    h, given = valuation.solution.claims.horizon, valuation.inputs.terminal_value
    with np.errstate(all="ignore"):
        rates = np.broadcast_to(rate, (len(h.fcf), rate.size))
        firm = discount(h.fcf, rates, 0.0 if given is None else given, h.growth)[0]
    return np.where((rate > (-1 if h.growth is None else h.growth)) & np.isfinite(firm), firm, np.nan)


def at_one_rate(valuation: Valuation, rate: float) -> Shortcut:
    firm = or_none(value_at_one_rate(valuation, np.array([rate]))[0])
    reason = Message(
        "A WACC of {rate} gives no finite value: it must be above the growth rate and −100%.", rate=Rate(rate)
    )
    return Shortcut(valuation.result.firm_value[0], firm, rate, reason if firm is None else None)


def equivalent_rate(valuation: Valuation) -> float | None:
    """The single WACC that gives the consistent value; of several, the nearest to the first year's."""
    result, growth = valuation.result, valuation.scenario.growth
    right, floor = result.firm_value[0], -1.0 if growth is None else growth
    near = result.ku[0] if result.wacc[0] is None else result.wacc[0]
    grid = np.unique(np.append(floor + np.geomspace(1e-6, 2000, 120), near + np.linspace(-0.2, 0.2, 81)))
    return nearest_root(lambda w: value_at_one_rate(valuation, w) - right, grid, near, 1e-9 * abs(right))


def equity_by_perpetuity_formula(valuation: Valuation, ku: Array) -> Array:
    """Equity at every date with Ke = Ku + (Ku − Kd)(1 − T)·D/P, which holds only for level perpetuities.

    Multiplying through by P moves the leverage term from the rate to the flow, and the loop is gone.
    """
    claims, h = valuation.solution.claims, valuation.solution.claims.horizon
    flows = valuation.solution.flows.cfe - (ku - h.kd) * (1 - h.tax) * claims.debt[:-1]
    return discount(flows, np.broadcast_to(ku, flows.shape), claims.firm[-1] - claims.debt[-1], h.growth)


def first_wacc(valuation: Valuation) -> Shortcut:
    if (wacc := valuation.result.wacc[0]) is None:
        return Shortcut(valuation.result.firm_value[0], reason=Message("The first year's WACC is undefined."))
    return at_one_rate(valuation, wacc)


def _book_weights(valuation: Valuation) -> Shortcut:
    h, debt, investment = (
        valuation.solution.claims.horizon,
        valuation.result.debt[0],
        valuation.scenario.investment,
    )
    if not investment or investment <= debt:
        reason = Message(
            "Book weights are opening debt over the investment. Give an investment above the debt."
        )
        return Shortcut(valuation.result.firm_value[0], reason=reason)
    weight = np.array([debt / investment])
    ke = cost_of_equity(h.ku[0], h.kd[0], weight, NO_PREMIUM[0], 1 - weight)
    return at_one_rate(valuation, float((weight * h.kd[0] * (1 - h.tax[0]) + (1 - weight) * ke)[0]))


def _perpetuity_ke(valuation: Valuation) -> Shortcut:
    """The formula comes from shields discounted at Kd, so that theory's value is its yardstick."""
    fair = under(valuation, "kd")
    if isinstance(fair, Message):
        return Shortcut(valuation.result.firm_value[0], reason=fair)
    with np.errstate(all="ignore"):
        equity = equity_by_perpetuity_formula(fair, fair.solution.claims.horizon.ku)[0, 0]
    return Shortcut(fair.result.firm_value[0], or_none(equity + fair.result.debt[0]))


def _unearned_shields(valuation: Valuation) -> Shortcut:
    solution = solve(replace(valuation.at_its_ku, textbook_shield=True))
    firm = or_none(solution.answer(solution.claims.firm[0])[0])
    return Shortcut(valuation.result.firm_value[0], firm, reason=solution.reason())


def without_equity_shield(valuation: Valuation) -> Shortcut:
    result = valuation.result
    other = attempt(valuation.scenario.replace(equity_interest=None, first_year_ke=None, ku=result.ku))
    if isinstance(other, Message):
        return Shortcut(result.firm_value[0], reason=other)
    return Shortcut(result.firm_value[0], other.result.firm_value[0])


def shortcuts(valuation: Valuation) -> dict[str, Shortcut]:
    """Every shortcut that this case leaves room for."""
    scenario = valuation.scenario
    priced = {
        "first_wacc": first_wacc(valuation),
        "book_weights": _book_weights(valuation),
        "perpetuity_ke": _perpetuity_ke(valuation),
    }
    if scenario.ebit is not None or scenario.tax_rules.lag:
        priced["unearned_shields"] = _unearned_shields(valuation)
    if scenario.equity_interest:
        priced["no_equity_shield"] = without_equity_shield(valuation)
    return priced


@dataclass(frozen=True)
class WaccCheck:
    """A user's single WACC, held against its own result."""

    priced: Shortcut
    implied_leverage: float | None
    """Opening debt over the value that their WACC gives."""
    debt_assumed: float | None
    """The opening debt that their weight and their value amount to."""


def check_wacc(valuation: Valuation, wacc: float, debt_weight: float | None = None) -> WaccCheck:
    """Raises `InputError` for a WACC that gives no value."""
    priced = at_one_rate(valuation, wacc)
    if priced.value is None:
        assert priced.reason is not None
        raise InputError(priced.reason)
    implied = valuation.result.debt[0] / priced.value if priced.value > 0 else None
    return WaccCheck(priced, implied, None if debt_weight is None else debt_weight * priced.value)
