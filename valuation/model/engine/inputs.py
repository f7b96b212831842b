"""A scenario as arrays, and its extension through the terminal period."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from valuation.model.engine.arrays import Array, Mask, stack
from valuation.model.groups import Series, TaxRules
from valuation.model.scenario import Scenario, Theory


@dataclass(frozen=True)
class Inputs:
    """A batch of firms. Yearly rows are (N, batch), balances (N+1, batch), single figures (batch,)."""

    fcf: Array
    kd: Array
    tax: Array
    debt_theory: Theory
    rules: TaxRules
    ku: Array | None = None
    first_year_ke: Array | None = None
    debt: Array | None = None
    leverage: Array | None = None
    ebit: Array | None = None
    growth: Array | None = None
    terminal_fcf: Array | None = None
    terminal_value: Array | None = None
    equity_rate: Array | None = None
    book_equity: Array | None = None
    equity_theory: Theory = "ku"
    retained_earnings: Array | None = None
    """Present only under the legal cap."""
    social_contribution: float = 0.0
    textbook_shield: bool = False
    """Take the debt's shield as T·interest in the same year, whatever the tax bills say."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Inputs":
        n, terminal, equity = scenario.years, scenario.terminal, scenario.equity_interest

        def rows(given: Series | None, count: int) -> Array | None:
            return None if given is None else _rows(given, count)

        def financing(given: Series | None) -> Array | None:
            balances = rows(given, n + 1)
            if balances is not None and terminal is None:
                balances[n] = 0
            return balances

        def one(given: float | None) -> Array | None:
            return None if given is None else np.array([given])

        return cls(
            fcf=_rows(scenario.fcf or 0.0, n),
            kd=_rows(scenario.kd or 0.0, n),
            tax=_rows(scenario.tax_rate or 0.0, n),
            debt_theory=scenario.debt_shield_rate,
            rules=scenario.tax_rules,
            ku=rows(scenario.ku, n),
            first_year_ke=one(scenario.first_year_ke),
            debt=financing(scenario.debt if scenario.has_debt else 0.0),
            leverage=financing(scenario.leverage),
            ebit=rows(scenario.ebit, n),
            growth=one(scenario.growth),
            terminal_fcf=one(terminal.fcf if terminal else None),
            terminal_value=one(terminal.value if terminal else None),
            equity_rate=_rows(equity.rate, n) if equity else None,
            book_equity=_rows(equity.book_equity, n + 1) if equity else None,
            equity_theory=equity.shield_rate if equity else "ku",
            retained_earnings=_rows(equity.retained_earnings, n + 1) if equity and equity.legal_cap else None,
            social_contribution=equity.social_contribution if equity else 0.0,
        )

    @property
    def years(self) -> int:
        return len(self.fcf)

    @cached_property
    def width(self) -> int:
        return max(array.shape[-1] for array in self._arrays().values())

    def _arrays(self) -> dict[str, Array]:
        return {name: item for name, item in vars(self).items() if isinstance(item, np.ndarray)}

    def select(self, chosen: Mask | NDArray[np.intp]) -> "Inputs":
        """The batch narrowed to some of its scenarios, by a mask or by their places."""
        varied = {name: a[..., chosen] for name, a in self._arrays().items() if a.shape[-1] > 1}
        return replace(self, **varied)  # type: ignore[arg-type]

    def with_ku(self, ku: Array) -> "Inputs":
        """The batch with one Ku for all years, in place of Ku or Ke."""
        return replace(self, ku=np.broadcast_to(ku, (self.years, ku.size)), first_year_ke=None)


def _rows(given: Series, count: int) -> Array:
    """A column of `count` rows. A balance whose last date was left out closes at zero."""
    rows = np.zeros((count, 1))
    rows[: len(given) if isinstance(given, tuple) else count, 0] = given
    return rows


class Horizon:
    """The years that are valued one by one.

    With growth, year N+1 joins them as the first year of the perpetuity. When shields also arrive
    late, year N+1 receives the shield of year N and is not yet typical, so the perpetuity starts in N+2.
    """

    def __init__(self, inputs: Inputs) -> None:
        assert inputs.ku is not None
        self.inputs = inputs
        self.growth = inputs.growth
        self.extra = 0 if inputs.growth is None else 1 + inputs.rules.lag
        self.ku, self.kd, self.tax = (
            self.continued(inputs.ku),
            self.continued(inputs.kd),
            self.continued(inputs.tax),
        )
        self.fcf = self.grow(inputs.fcf, inputs.terminal_fcf)

    def continued(self, rates: Array) -> Array:
        """Rates, with the last year's holding after N."""
        return stack(rates, *[rates[-1:]] * self.extra) if self.extra else rates

    def grow(self, rows: Array, first: Array | None = None) -> Array:
        """Flows or balances, growing at g after N: from `first`, or else from their last row."""
        if self.growth is None:
            return rows
        later = [rows[-1:] * (1 + self.growth) if first is None else first[None]]
        while len(later) < self.extra:
            later.append(later[-1] * (1 + self.growth))
        return stack(rows, *later)
