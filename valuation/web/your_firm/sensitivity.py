"""Sensitivity: a heat map over two inputs, a tornado, and a goal seek."""

from valuation.messages import N_
from valuation.model import limits
from valuation.model.result import Valuation
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.forms.widgets import row

STEP = limits.Range(1e-6, 10, N_("Enter a step above zero and no larger than 1000%."))
FIELDS = (
    Field("metric", "choice", N_("Figure to watch"), "firm_value"),
    Field("grid.across", "choice", N_("Across"), "ku"),
    Field("grid.across_step", "rate", N_("Step across"), optional=True, allowed=STEP),
    Field("grid.down", "choice", N_("Down"), "growth"),
    Field("grid.down_step", "rate", N_("Step down"), optional=True, allowed=STEP),
    Field("goal.driver", "choice", N_("By changing"), "ku"),
    Field(
        "goal.value",
        "amount",
        N_("The figure that you want"),
        optional=True,
        allowed=limits.AMOUNT,
        hint=N_("type a goal"),
    ),
)


def show(case: Case, valuation: Valuation) -> None:
    row(case, "goal.value")
