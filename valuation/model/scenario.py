"""What a user states: a firm or a tax system, validated once. The same shape is the scenario file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, StrictStr, model_validator

from valuation.messages import InputError, Message
from valuation.model import limits
from valuation.model.schema import WHOLE_CHOICE, Part, Validated, number, series

Theory = Literal["ku", "kd", "ke", "miles_ezzell", "fernandez"]
EquityTheory = Literal["ku", "kd", "ke"]
DebtPolicy = Literal["fixed_growth", "constant_ratio"]

Series = float | tuple[float, ...]
Flows = Annotated[tuple[float, ...], series(limits.AMOUNT, first=1, single=False)]
Rates = Annotated[Series, series(limits.RATE, first=1)]
Balances = Annotated[Series, series(limits.AMOUNT, first=0)]
Money = Annotated[float, number(limits.AMOUNT)]
Outlay = Annotated[float, number(limits.OUTLAY)]
Positive = Annotated[float, number(limits.POSITIVE)]
OneRate = Annotated[float, number(limits.RATE)]
TaxRate = Annotated[float, number(limits.TAX)]
Share = Annotated[float, number(limits.SHARE)]
Name = Annotated[StrictStr, Field(max_length=200)]
Label = Annotated[StrictStr, Field(max_length=40)]


class EquityInterest(Part):
    """Deductible interest on book equity: Brazil's juros sobre capital próprio."""

    rate: Rates
    book_equity: Annotated[Series, series(limits.OUTLAY, first=0)]
    shield_rate: EquityTheory = "ku"
    legal_cap: StrictBool = False
    retained_earnings: Balances = 0.0
    social_contribution: TaxRate = 0.09


class TaxRules(Part):
    """When a deduction turns into cash."""

    lag: Annotated[Literal[0, 1], WHOLE_CHOICE] = 0
    carry_losses: StrictBool = True
    opening_losses: Outlay = 0.0
    loss_offset_limit: Share = 1.0


class Terminal(Part):
    """What follows year N: growth for ever, or a value that is given."""

    growth: OneRate | None = None
    fcf: Money | None = None
    value: Money | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.growth is None) == (self.value is None):
            raise InputError(Message("Give either a growth rate or a terminal value."))
        if self.fcf is not None and self.growth is None:
            raise InputError(Message("A first terminal flow needs a growth rate. Remove it.", field="fcf"))
        return self


class BaseScenario(Validated):
    """What every kind of scenario has. `view` holds a page's own inputs; no valuation reads it."""

    format: Annotated[Literal[1], WHOLE_CHOICE] = 1
    name: Name | None = None
    currency: Label | None = None
    view: dict[str, Any] | None = None


class Scenario(BaseScenario):
    """A firm. Flows fall at the end of years 1..N; balances stand at dates 0..N; rates are fractions.

    Like the file that it mirrors, it becomes a `TaxSystem` when given `kind="tax_system"`.
    """

    kind: Literal["firm"] = "firm"
    fcf: Flows
    debt: Balances | None = None
    leverage: Annotated[Series, series(limits.LEVERAGE, first=0)] | None = None
    ku: Rates | None = None
    first_year_ke: OneRate | None = None
    kd: Rates
    tax_rate: Annotated[Series, series(limits.TAX, first=1)]
    debt_shield_rate: Theory = "ku"
    equity_interest: EquityInterest | None = None
    ebit: Annotated[Series, series(limits.AMOUNT, first=1)] | None = None
    tax_rules: TaxRules = Field(default_factory=TaxRules)
    terminal: Terminal | None = None
    investment: Outlay | None = None
    cash: Money = 0.0
    shares: Positive | None = None
    labels: Annotated[tuple[Label, ...], Field(max_length=limits.MAX_PERIODS + 1)] | None = None

    def __new__(cls, /, **given: Any) -> Any:
        kind = given.get("kind")
        return TaxSystem(**given) if isinstance(kind, str) and kind == "tax_system" else super().__new__(cls)

    @property
    def years(self) -> int:
        return len(self.fcf)

    @property
    def growth(self) -> float | None:
        return self.terminal.growth if self.terminal else None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if not self.fcf:
            raise InputError(Message("Give the free cash flow of at least one year.", field="fcf"))
        if problems := self._wrong_lengths() or self._contradictions():
            raise InputError(*problems)
        return self

    def _wrong_lengths(self) -> list[Message]:
        n = self.years
        financing = (n + 1,) if self.terminal else (n + 1, n)
        expected: dict[str, tuple[object, tuple[int, ...]]] = {
            name: (getattr(self, name), (n,)) for name in ("ku", "kd", "tax_rate", "ebit")
        }
        expected |= {"debt": (self.debt, financing), "leverage": (self.leverage, financing)}
        expected["labels"] = (self.labels, (n + 1,))
        if equity := self.equity_interest:
            expected["equity_interest.rate"] = (equity.rate, (n,))
            expected["equity_interest.book_equity"] = (equity.book_equity, financing)
            expected["equity_interest.retained_earnings"] = (equity.retained_earnings, financing)
        return [
            Message(
                "There are {count} entries. Give {needed}: one for each year from {first} to {last}.",
                field=name,
                count=len(given),
                needed=lengths[0],
                first=n + 1 - lengths[0],
                last=n,
            )
            for name, (given, lengths) in expected.items()
            if isinstance(given, tuple) and len(given) not in lengths
        ]

    def _contradictions(self) -> list[Message]:
        problems = []
        if (self.debt is None) == (self.leverage is None):
            problems.append(Message("Give either a debt schedule or a target leverage.", field="debt"))
        if (self.ku is None) == (self.first_year_ke is None):
            problems.append(Message("Give either Ku or the first year's Ke.", field="ku"))
        if self.terminal is None and isinstance(self.debt, tuple) and any(self.debt[self.years :]):
            problems.append(
                Message(
                    "Debt is left at the end of year {year}, and no flow comes after it. "
                    "Set that balance to 0, or add a terminal period.",
                    field="debt",
                    year=self.years,
                )
            )
        if self.equity_interest and self.equity_interest.legal_cap and self.ebit is None:
            problems.append(
                Message(
                    "The legal cap depends on profit. Give EBIT for each year, or switch the cap off.",
                    field="equity_interest.legal_cap",
                )
            )
        return problems


class TaxSystem(BaseScenario):
    """A firm that grows for ever under classical or integrated taxes (Niño, Zurita and Castillo, 2014)."""

    kind: Literal["tax_system"] = "tax_system"
    investment: Positive
    return_on_investment: OneRate
    retention: Share
    corporate_tax: TaxRate
    ku: OneRate
    kd: OneRate
    debt: Money
    credit: Share
    debt_policy: DebtPolicy
    coupon: OneRate | None = None
    interest_tax: TaxRate = 0.0
    dividend_tax: TaxRate = 0.0
