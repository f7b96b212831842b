"""Check my WACC: the analyst's single rate against the consistent value."""

from valuation.messages import N_
from valuation.model import limits
from valuation.model.result import Valuation
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.forms.widgets import row

FIELDS = (
    Field(
        "check.wacc",
        "rate",
        N_("The one WACC that you use"),
        optional=True,
        allowed=limits.RATE,
        hint=N_("such as 9%"),
    ),
    Field(
        "check.weight",
        "rate",
        N_("Its weight of debt, D/V"),
        optional=True,
        allowed=limits.LEVERAGE,
        help=N_("The weight of equity is the rest."),
    ),
)


def show(case: Case, valuation: Valuation) -> None:
    row(case, "check.wacc", "check.weight")
