"""The flags that set a scenario's inputs or a reader's choices."""

from dataclasses import dataclass
from typing import Literal, get_args

from valuation.files.forecast import SERIES
from valuation.model.groups import EquityTheory
from valuation.model.scenario import DebtPolicy, Theory

Kind = Literal["rate", "share", "amount", "word", "switch"]


@dataclass(frozen=True)
class Option:
    flag: str
    key: str
    """Its place in a scenario file, such as `terminal.growth`."""
    kind: Kind
    help: str
    by_year: bool = False
    choices: tuple[str | int, ...] | None = None
    replaces: tuple[str, ...] = ()
    """The keys of a file that cannot stand beside it."""
    needs: str = ""
    """The key without which it changes nothing."""
    alias: str = ""


GROUPS = {
    "rates": (
        Option("--ku", "ku", "rate", "unlevered cost of capital", True, replaces=("first_year_ke",)),
        Option(
            "--ke",
            "first_year_ke",
            "rate",
            "the first year's Ke, instead of Ku",
            replaces=("ku",),
            alias="--first-year-ke",
        ),
        Option("--kd", "kd", "rate", "cost of debt", True),
        Option("--tax-rate", "tax_rate", "rate", "corporate tax rate", True),
        Option(
            "--theory",
            "debt_shield_rate",
            "word",
            "the debt shield's rate (default: ku)",
            choices=get_args(Theory),
            alias="--debt-shield-rate",
        ),
    ),
    "financing": (
        Option("--debt", "debt", "amount", "balances at dates 0..N", True, replaces=("leverage",)),
        Option("--leverage", "leverage", "rate", "target D/V, instead of balances", True, replaces=("debt",)),
        Option("--final-debt", "final_debt", "amount", "the balance at date N"),
    ),
    "after the forecast": (
        Option("--growth", "terminal.growth", "rate", "growth for ever", replaces=("terminal.value",)),
        Option("--terminal-fcf", "terminal.fcf", "amount", "the flow of year N+1, with --growth"),
        Option(
            "--terminal-value",
            "terminal.value",
            "amount",
            "value at date N, instead of growth",
            replaces=("terminal.growth", "terminal.fcf"),
        ),
    ),
    "from firm value to NPV and shares": (
        Option("--investment", "investment", "amount", "the outlay at date 0"),
        Option("--cash", "cash", "amount", "added to equity in the value per share", needs="shares"),
        Option("--shares", "shares", "amount", "number of shares"),
    ),
    "shields really earned": (
        Option("--ebit", "ebit", "amount", "operating profit in years 1..N", True),
        Option("--tax-lag", "tax_rules.lag", "word", "years until tax is paid", choices=(0, 1)),
        Option("--carry-losses", "tax_rules.carry_losses", "switch", "carry losses forward", needs="ebit"),
        Option("--opening-losses", "tax_rules.opening_losses", "amount", "losses brought forward"),
        Option(
            "--loss-offset-limit",
            "tax_rules.loss_offset_limit",
            "share",
            "share of income that losses may offset",
            needs="ebit",
        ),
    ),
    "deductible interest on equity": (
        Option("--equity-interest", "equity_interest.rate", "rate", "rate on book equity", True),
        Option("--book-equity", "equity_interest.book_equity", "amount", "balances at dates 0..N", True),
        Option(
            "--equity-theory",
            "equity_interest.shield_rate",
            "word",
            "this shield's rate (default: ku)",
            choices=get_args(EquityTheory),
        ),
        Option("--legal-cap", "equity_interest.legal_cap", "switch", "apply Brazil's cap"),
        Option(
            "--retained-earnings",
            "equity_interest.retained_earnings",
            "amount",
            "for the cap",
            True,
            needs="equity_interest.legal_cap",
        ),
        Option(
            "--social-contribution",
            "equity_interest.social_contribution",
            "rate",
            "for the cap",
            needs="equity_interest.legal_cap",
        ),
    ),
    "tax_system files (which also take --ku, --kd, --debt and --investment)": (
        Option("--return-on-investment", "return_on_investment", "rate", "EBIT over investment"),
        Option("--retention", "retention", "share", "share of profit reinvested"),
        Option("--corporate-tax", "corporate_tax", "rate", "corporate tax rate"),
        Option("--credit", "credit", "share", "share of corporate tax credited to shareholders"),
        Option("--debt-policy", "debt_policy", "word", "how debt grows", choices=get_args(DebtPolicy)),
        Option("--coupon", "coupon", "rate", "if it differs from Kd"),
        Option("--interest-tax", "interest_tax", "rate", "personal tax on interest"),
        Option("--dividend-tax", "dividend_tax", "rate", "personal tax on dividends"),
    ),
}
OPTIONS = {option.key: option for group in GROUPS.values() for option in group}

CHOICE_FIELDS = {"sheet": "sheet", "orientation": "orientation"}
CHOICE_FIELDS |= {series: f"{series}_line" for series in SERIES}
CHOICE_FIELDS |= {name: name for name in ("debt_timing", "first_year", "decimal")}
"""For each attribute of `Choices`, the field of the messages about it and the name of its argument."""
CHOICE_FLAGS = {field: "--" + field.replace("_", "-") for field in CHOICE_FIELDS.values()}
