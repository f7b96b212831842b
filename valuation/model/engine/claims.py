"""The value of each claim under its theory, and the cost of equity that follows with no circularity."""

from dataclasses import dataclass

import numpy as np

from valuation.model.engine.arrays import Array, discount, ratio
from valuation.model.engine.horizon import Horizon
from valuation.model.engine.shields import Saving, Savings, tax_savings
from valuation.model.scenario import Theory

NO_PREMIUM = np.zeros((1, 1))
NO_RATE = np.full((1, 1), np.nan)


def shield_terms(theory: Theory, saving: Array, debt: Array, h: Horizon) -> tuple[Array, Array]:
    """The flow x that a theory discounts for a saving, and its rate r. Debt is that at the year's start.

    All but `ke` are the nine of Fernández, Valuing Companies by Cash Flow Discounting (SSRN 256987).
    `ke` gets Ku here, which is its rate once the firm has no debt left.
    """
    ku, kd, tax = h.ku, h.kd, h.tax
    rf = NO_RATE if h.risk_free is None else h.risk_free
    match theory:
        case "kd":
            return saving, kd
        case "miles_ezzell":
            return saving * (1 + ku) / (1 + kd), ku
        case "fernandez":
            return tax * ku * debt, ku
        case "damodaran":
            return (tax * ku - (kd - rf) * (1 - tax)) * debt, ku
        case "practitioners":
            return (tax * kd - (kd - rf)) * debt, ku
        case "leverage_cost":
            return (tax * ku - (kd - rf)) * debt, ku
        case "modigliani_miller":
            return tax * rf * debt, rf + np.zeros((len(ku), 1))
        case "miller":
            return np.zeros_like(saving), ku
    return saving, ku


def shield_premium(ku: Array, rate: Array, value: Array, flow: Array, saving: Array) -> Array:
    """(Ku − ψ)·VTS: the return that holders forgo because a shield is safer than the firm.

    A shield's own rate obeys ψ·VTS[t-1] = TS + VTS[t] − VTS[t-1], and its theory
    r·VTS[t-1] = x + VTS[t] − VTS[t-1]. Subtracting one from the other leaves no division by VTS.
    """
    return (ku - rate) * value + (flow - saving)


def leverage_charge(ku: Array, kd: Array, debt: Array, premium: Array) -> Array:
    """What shareholders ask above Ku, in money: (Ku − Kd)·D − Π."""
    charge = (ku - kd) * debt
    return charge if premium is NO_PREMIUM else charge - premium


def cost_of_equity(ku: Array, kd: Array, debt: Array, premium: Array, base: Array) -> Array:
    """Ke for each year, free of circularity under any mix of shield theories.

    Generalises Tham, Vélez-Pareja and Kolari (2010), eq. 3. Balances are those at the year's start;
    `premium` and `base` = Vu + A − D count only the shields that are not discounted at Ke.
    """
    return ku + ratio(leverage_charge(ku, kd, debt, premium), base)


@dataclass(frozen=True)
class Shield:
    """A shield valued: `flow` discounted at `rate`."""

    theory: Theory
    saving: Saving
    flow: Array
    rate: Array
    value: Array
    premium: Array


@dataclass(frozen=True)
class Claims:
    """Everything that adjusted present value knows about a batch, over the whole horizon."""

    horizon: Horizon
    debt: Array
    savings: Savings
    unlevered: Array
    shields: tuple[Shield, ...]
    """The debt's, then the equity's if there is one."""
    base: Array
    """Vu + A − D at each year's start: equity without the shields that are discounted at Ke."""
    premium: Array
    """Π, over the shields that are not discounted at Ke."""
    ke: Array
    firm: Array


def _value_shield(h: Horizon, theory: Theory, saving: Saving, debt: Array, ke: Array | None) -> Shield:
    flow, rate = shield_terms(theory, saving.received, debt[:-1], h)
    closing: Array | float = 0.0
    if saving.late is not None:
        last, last_rate = shield_terms(theory, saving.late[None], debt[-1:], h)
        closing = last[-1] / (1 + last_rate[-1])
    rate = rate if ke is None else ke
    value = discount(flow, rate, closing, h.growth)
    premium = NO_PREMIUM if theory == "ku" else shield_premium(h.ku, rate, value[:-1], flow, saving.received)
    return Shield(theory, saving, flow, rate, value, premium)


def value_claims(h: Horizon, debt: Array) -> Claims:
    """Value Vu, then the shields that are not at Ke, then Ke, then the shields at Ke. No step looks ahead."""
    inputs = h.inputs
    debt = h.grow(debt)
    savings = tax_savings(h, debt)
    firm = unlevered = discount(
        h.fcf, h.ku, 0.0 if inputs.terminal_value is None else inputs.terminal_value, h.growth
    )
    wanted = [(inputs.debt_theory, savings.debt)]
    if savings.equity is not None:
        wanted.append((inputs.equity_theory, savings.equity))

    shields: dict[int, Shield] = {}
    premium = NO_PREMIUM
    for place, (theory, saving) in enumerate(wanted):
        if theory != "ke":
            shields[place] = _value_shield(h, theory, saving, debt, None)
            firm = firm + shields[place].value
            premium = premium if theory == "ku" else premium + shields[place].premium
    base = firm[:-1] - debt[:-1]
    ke = cost_of_equity(h.ku, h.kd, debt[:-1], premium, base)
    for place, (theory, saving) in enumerate(wanted):
        if theory == "ke":
            shields[place] = _value_shield(h, theory, saving, debt, ke)
            firm = firm + shields[place].value
    in_order = tuple(shields[place] for place in range(len(wanted)))
    return Claims(h, debt, savings, unlevered, in_order, base, premium, ke, firm)
