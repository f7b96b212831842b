"""Every input of a firm, with its label and help."""

from valuation.locale.terms import ROWS, THEORIES
from valuation.messages import N_
from valuation.model.limits import MAX_PERIODS, Range
from valuation.web.forms.form import Field, Sheet

EQUITY_THEORIES = {theory: THEORIES[theory] for theory in ("ku", "kd", "ke")}

NAME = Field("name", "text", N_("Name"), optional=True)
CURRENCY = Field("currency", "text", N_("Unit of money"), optional=True, help=N_("Such as USD m, or R$ mil."))
KU = Field(
    "ku",
    "rate",
    N_("Ku"),
    help=N_(
        "The unlevered cost of capital: the return required of the firm if it had no debt. Type 12 for 12%."
    ),
    slider=(0.02, 0.3, 0.001),
    skip=1,
)
KD = Field("kd", "rate", N_("Kd"), help=N_("The cost of debt, before tax. Type 8 for 8%."), skip=1)
TAX_RATE = Field("tax_rate", "rate", N_("Tax rate"), help=N_("The corporate tax rate, T."), skip=1)
THEORY = Field(
    "debt_shield_rate",
    "choice",
    N_("Debt shield discounted at"),
    "ku",
    help=N_("The theory of how risky the tax saved by interest is. The four methods agree under each."),
    options=THEORIES,
)

STATED = (
    NAME,
    CURRENCY,
    Field("labels", "text", N_("Period labels"), heading=N_("Label")),
    Field(
        "fcf",
        "amount",
        ROWS["fcf"],
        heading=N_("FCF"),
        help=N_(
            "Free cash flow at the end of each year, after the tax of a firm with no debt. Year 0 stays "
            "empty."
        ),
        skip=1,
    ),
    Field("debt", "amount", N_("Debt"), help=N_("The balance at the end of each year. Year 0 is today.")),
    Field(
        "leverage",
        "rate",
        ROWS["leverage"],
        heading=N_("D/V"),
        help=N_("Debt as a share of the firm's market value. With no terminal period, debt ends at zero."),
        slider=(0, 0.9, 0.01),
    ),
    KU,
    Field(
        "first_year_ke",
        "rate",
        N_("First-year Ke"),
        help=N_("The cost of equity today. The constant Ku that gives it is solved for."),
        slider=(0.02, 0.4, 0.001),
    ),
    KD,
    TAX_RATE,
    THEORY,
    Field("ebit", "amount", ROWS["ebit"], heading=N_("EBIT"), skip=1),
    Field(
        "tax_rules.lag",
        "choice",
        N_("Tax is paid"),
        0,
        options={0: N_("In the same year"), 1: N_("A year later")},
    ),
    Field("tax_rules.carry_losses", "switch", N_("Carry losses forward"), True),
    Field("tax_rules.opening_losses", "amount", N_("Opening losses"), 0.0),
    Field(
        "tax_rules.loss_offset_limit",
        "rate",
        N_("Offset limit"),
        1.0,
        help=N_("The share of a year's profit that past losses may offset: 30% in Brazil, 80% in the US."),
    ),
    Field(
        "equity_interest.rate",
        "rate",
        N_("Rate on equity"),
        0.08,
        help=N_("The deductible rate on book equity, kf. In Brazil it may not exceed the TJLP."),
        heading=N_("kf"),
        slider=(0, 0.2, 0.001),
        skip=1,
    ),
    Field("equity_interest.book_equity", "amount", N_("Book equity")),
    Field(
        "equity_interest.shield_rate",
        "choice",
        N_("Equity shield discounted at"),
        "ku",
        options=EQUITY_THEORIES,
    ),
    Field(
        "equity_interest.legal_cap",
        "switch",
        N_("Apply Brazil's legal cap"),
        False,
        help=N_(
            "Half of the year's profit or half of retained earnings, whichever is greater. It needs EBIT."
        ),
    ),
    Field("equity_interest.retained_earnings", "amount", N_("Retained earnings"), 0.0),
    Field("equity_interest.social_contribution", "rate", N_("Social contribution"), 0.09),
    Field(
        "terminal.growth",
        "rate",
        N_("Growth"),
        0.02,
        help=N_("After the last year, flows and debt grow at this rate for ever."),
    ),
    Field(
        "terminal.fcf",
        "amount",
        N_("First terminal FCF"),
        optional=True,
        help=N_("Left empty, it is the last year's flow plus growth."),
    ),
    Field(
        "terminal.value",
        "amount",
        N_("Terminal value"),
        help=N_("The firm's unlevered value at the end of the last year. Debt left then is repaid from it."),
    ),
    Field("investment", "amount", N_("Investment"), optional=True, help=N_("Today's outlay, for the NPV.")),
    Field(
        "cash", "amount", N_("Cash"), 0.0, help=N_("Spare cash today. It counts in the value per share only.")
    ),
    Field("shares", "amount", N_("Shares"), optional=True, help=N_("In the same scale as the amounts.")),
)

MAY_VARY = {
    key: next(each.label for each in STATED if each.key == key)
    for key in (
        *("ku", "kd", "tax_rate", "leverage"),
        *("equity_interest.rate", "equity_interest.book_equity", "equity_interest.retained_earnings"),
    )
}

# These choose which of the stated fields are in use. A scenario implies them, so they are not saved.
SWITCHES = (
    Field(
        "shape",
        "choice",
        N_("Horizon"),
        "years",
        options={"perpetuity": N_("Perpetuity"), "years": N_("Year by year")},
    ),
    Field("perpetual_fcf", "amount", N_("FCF"), 1.0, help=N_("The first year's free cash flow.")),
    Field("perpetual_debt", "amount", N_("Debt"), 2.0, help=N_("Today's debt. It grows with the firm.")),
    Field("perpetual_growth", "rate", N_("Growth"), 0.0),
    Field(
        "financing",
        "choice",
        N_("Debt plan"),
        "debt",
        options={"debt": N_("A schedule"), "leverage": N_("A target leverage")},
    ),
    Field(
        "known",
        "choice",
        N_("The rate that you know"),
        "ku",
        options={"ku": N_("Ku"), "first_year_ke": N_("First-year Ke")},
    ),
    Field(
        "ending",
        "choice",
        N_("After the last year"),
        "none",
        options={"none": N_("Nothing"), "growth": N_("Growth for ever"), "value": N_("A given value")},
    ),
    Field(
        "has_ebit",
        "switch",
        N_("Give EBIT, to count only shields earned"),
        False,
        help=N_("Interest saves tax only where there is profit to tax."),
    ),
    Field("has_equity_interest", "switch", N_("Deduct interest on equity (JCP)"), False),
    Field("has_labels", "switch", N_("Label the periods"), False),
    Field(
        "by_year",
        "set",
        N_("Vary by year"),
        (),
        help=N_("Each becomes a column of the table."),
        options=MAY_VARY,
    ),
)

YEARS = Sheet(
    Field(
        "years",
        "whole",
        N_("Number of years"),
        allowed=Range(1, MAX_PERIODS, N_("Enter from 1 to 600 years.")),
    ),
    ("fcf", "labels", "debt", "ebit", *MAY_VARY),
    dated=True,
)
