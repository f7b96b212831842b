"""The fields of a firm on the papers' pages."""

from valuation.messages import N_
from valuation.model.input_table import FIRM
from valuation.model.limits import MAX_PERIODS, Range
from valuation.web.forms.field import Field
from valuation.web.forms.form import Sheet

NAME, CURRENCY = (Field.of(FIRM[key], optional=True) for key in ("name", "currency"))
THEORY = Field.of(
    FIRM["debt_shield_rate"],
    label=N_("Shield theory"),
    options={
        theory: FIRM["debt_shield_rate"].options[theory]
        for theory in ("ku", "kd", "ke", "miles_ezzell", "fernandez")
    },
)


def _plain(*keys: str, optional: bool = False) -> list[Field]:
    return [Field.of(FIRM[key], optional=optional) for key in keys]


STATED = (
    NAME,
    CURRENCY,
    *_plain("labels", "fcf", "debt", "leverage", "ku", "first_year_ke", "kd", "tax_rate"),
    THEORY,
    *_plain("ebit", *(key for key in FIRM if key.startswith("tax_rules."))),
    Field.of(FIRM["equity_interest.rate"], default=0.08),
    *_plain(*(key for key in FIRM if key.startswith("equity_interest.") and not key.endswith(".rate"))),
    Field.of(FIRM["terminal.growth"], default=0.02),
    *_plain("terminal.value", "cash"),
    *_plain("terminal.fcf", "investment", "shares", optional=True),
)

MAY_VARY = {
    key: FIRM[key].label
    for key in (
        *("ku", "kd", "tax_rate", "leverage"),
        *("equity_interest.rate", "equity_interest.book_equity", "equity_interest.retained_earnings"),
    )
}

LEVELS = {
    key: Field(
        f"{key}_level", FIRM[key].kind, label, help=N_("It scales the whole column."), optional=True, hint="—"
    )
    for key, label in (
        ("debt", N_("Peak debt")),
        ("leverage", N_("Peak leverage")),
        ("equity_interest.rate", N_("Highest rate on equity")),
    )
}
"""For the columns that a slider can move: one number for the whole column."""

# These choose which of the stated fields are in use. A scenario implies them, so they are not saved.
SWITCHES = (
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
        N_("Start from"),
        "ku",
        options={"ku": N_("Cost with no debt, Ku"), "first_year_ke": N_("Cost of equity, Ke")},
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
