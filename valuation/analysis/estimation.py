"""Ways to estimate Ke and Ku, after Vélez-Pareja and Tham (2005). Equation numbers are the paper's."""

from dataclasses import dataclass
from statistics import fmean, median
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from valuation.messages import N_, InputError, Message
from valuation.model import limits
from valuation.model.engine.arrays import Array
from valuation.model.engine.cautions import wrong_units
from valuation.model.scenario import BaseScenario, Label, Money, OneRate, Outlay, Positive, Share, TaxRate
from valuation.model.schema import Part, number

Formula = Literal["hamada", "ku"]
Method = Literal["comparables", "capm", "accounting", "owner"]

MOST_ROWS = 100
BETA = limits.Range(-100, 100, N_("Enter a beta between −100 and 100. Most are near 1."))
Beta = Annotated[float, number(BETA)]


class Columns(Part):
    """A table held column by column."""

    @model_validator(mode="after")
    def _same_length(self) -> Self:
        if len({len(column) for _, column in self}) > 1:
            raise InputError(Message("The columns differ in length. Give each one entry for every row."))
        return self


class Comparables(Columns):
    """Listed firms in the same business. Debt and equity are market values."""

    name: Annotated[tuple[Label, ...], Field(min_length=1, max_length=MOST_ROWS)]
    beta: tuple[Beta, ...]
    debt: tuple[Outlay, ...]
    equity: tuple[Positive, ...]
    tax_rate: tuple[TaxRate, ...]
    debt_beta: tuple[Beta, ...]


class History(Columns):
    """A firm's books and the economy, oldest year first (tables 2 and 3)."""

    year: Annotated[tuple[Label, ...], Field(min_length=2, max_length=MOST_ROWS)]
    equity: tuple[Positive, ...]
    dividends: tuple[Money, ...]
    risk_free: tuple[OneRate, ...]
    prices: tuple[Positive, ...]


class CostOfEquity(BaseScenario):
    """The inputs of every method; `method` is the one whose estimate goes on to a valuation."""

    kind: Literal["cost_of_equity"] = "cost_of_equity"
    method: Method
    risk_free: OneRate
    market_premium: OneRate
    tax_rate: TaxRate
    debt: Outlay
    equity: Positive
    kd: OneRate
    debt_beta: Beta
    equity_beta: Beta
    formula: Formula
    average: Literal["mean", "median"]
    comparables: Comparables
    history: History
    inflation: OneRate
    mix: Literal["market", "riskiest"]
    mix_share: Share
    riskiest_beta: Beta


def capm(risk_free: float, beta: float, market_premium: float) -> float:
    """Eq. 11."""
    return risk_free + beta * market_premium


def weighted(of_debt: float, of_equity: float, debt: float, equity: float) -> float:
    """The firm's beta (eq. 10) or its Ku (eq. 6), from those of its debt and its equity."""
    return (of_debt * debt + of_equity * equity) / (debt + equity)


def _leverage_terms(
    formula: Formula, debt_to_equity: float, tax: float, debt_beta: float
) -> tuple[float, float]:
    """Hamada (eq. 12) takes debt as fixed and riskless for ever; under `ku` it follows value, at risk."""
    return (debt_to_equity * (1 - tax), 0.0) if formula == "hamada" else (debt_to_equity, debt_beta)


def unlever(beta: float, formula: Formula, debt_to_equity: float, tax: float, debt_beta: float) -> float:
    gearing, of_debt = _leverage_terms(formula, debt_to_equity, tax, debt_beta)
    return weighted(of_debt, beta, gearing, 1)


def relever(beta: float, formula: Formula, debt_to_equity: float, tax: float, debt_beta: float) -> float:
    gearing, of_debt = _leverage_terms(formula, debt_to_equity, tax, debt_beta)
    return beta + (beta - of_debt) * gearing


@dataclass(frozen=True)
class Accounting:
    """Table 3, from the history's second year on, and the estimate that follows."""

    returns: Array
    inflation: Array
    real_rates: Array
    premiums: Array
    mean_real_rate: float
    mean_premium: float
    next_risk_free: float

    @property
    def ke(self) -> float:
        return self.next_risk_free + self.mean_premium


def accounting_returns(history: History, tax: float, expected_inflation: float) -> Accounting:
    """Ke as next year's risk-free rate after tax plus the mean premium that the books show."""
    equity, prices, risk_free = (
        np.array(history.equity),
        np.array(history.prices),
        np.array(history.risk_free[1:]),
    )
    returns = (equity[1:] + history.dividends[1:]) / equity[:-1] - 1
    price_rise = prices[1:] / prices[:-1]
    real = (1 + risk_free) / price_rise - 1
    premiums = returns - risk_free * (1 - tax)
    next_risk_free = fisher(expected_inflation, fmean(real)) * (1 - tax)
    return Accounting(returns, price_rise - 1, real, premiums, fmean(real), fmean(premiums), next_risk_free)


def fisher(first: float, second: float) -> float:
    """Two rates compounded."""
    return (1 + first) * (1 + second) - 1


def indifference_beta(mix: str, share: float, riskiest_beta: float) -> float:
    """The beta of the mix that the owner would just swap the firm for.

    `share` is in the market, with the rest risk-free; or in the riskiest stock, with the rest in the market.
    """
    return share if mix == "market" else weighted(1.0, riskiest_beta, 1 - share, share)


@dataclass(frozen=True)
class Estimate:
    ke: float
    ku: float
    beta: float | None = None
    asset_beta: float | None = None


@dataclass(frozen=True)
class Estimates:
    case: CostOfEquity
    unlevered_betas: tuple[float, ...]
    accounting: Accounting
    by_method: dict[Method, Estimate]
    warnings: tuple[Message, ...]

    @property
    def chosen(self) -> Estimate:
        return self.by_method[self.case.method]

    def beta_at(self, debt_to_equity: float) -> float:
        """The comparables' beta, relevered."""
        case, asset_beta = self.case, self.by_method["comparables"].asset_beta
        assert asset_beta is not None
        return relever(asset_beta, case.formula, debt_to_equity, case.tax_rate, case.debt_beta)


def estimate(case: CostOfEquity) -> Estimates:
    """Ke and Ku by each of the four methods."""
    peers = case.comparables

    def from_betas(beta: float, asset_beta: float) -> Estimate:
        ke, ku = (capm(case.risk_free, each, case.market_premium) for each in (beta, asset_beta))
        return Estimate(ke, ku, beta, asset_beta)

    def from_ke(ke: float, beta: float | None = None) -> Estimate:
        return Estimate(ke, weighted(case.kd, ke, case.debt, case.equity), beta)

    rows = zip(peers.beta, peers.debt, peers.equity, peers.tax_rate, peers.debt_beta, strict=True)
    unlevered = tuple(unlever(beta, case.formula, d / p, tax, of_debt) for beta, d, p, tax, of_debt in rows)
    typical = fmean(unlevered) if case.average == "mean" else median(unlevered)
    relevered = relever(typical, case.formula, case.debt / case.equity, case.tax_rate, case.debt_beta)
    books = accounting_returns(case.history, case.tax_rate, case.inflation)
    owner = indifference_beta(case.mix, case.mix_share, case.riskiest_beta)
    by_method: dict[Method, Estimate] = {
        "comparables": from_betas(relevered, typical),
        "capm": from_betas(
            case.equity_beta, weighted(case.debt_beta, case.equity_beta, case.debt, case.equity)
        ),
        "accounting": from_ke(books.ke),
        "owner": from_ke(fisher(case.risk_free, owner * case.market_premium), owner),
    }
    rates = {key: getattr(case, key) for key in ("risk_free", "market_premium", "tax_rate", "kd")}
    return Estimates(case, unlevered, books, by_method, tuple(wrong_units(rates)))
