"""Simulation: the distribution of a figure when the inputs are uncertain."""

from valuation.messages import N_
from valuation.model import limits
from valuation.model.result import Valuation
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.forms.widgets import row

SEED = limits.Range(0, 2**32, N_("Enter a whole number from 0 to 4 billion."))
FIELDS = (
    Field("simulation.ku", "rate", N_("Spread of Ku or Ke"), 0.01, allowed=limits.SHARE),
    Field("simulation.growth", "rate", N_("Spread of growth"), 0.005, allowed=limits.SHARE),
    Field("simulation.fcf", "rate", N_("Spread of FCF"), 0.1, allowed=limits.SHARE),
    Field("simulation.ebit", "rate", N_("Spread of EBIT"), 0.1, allowed=limits.SHARE),
    Field("simulation.draws", "whole", N_("Draws"), 10_000),
    Field(
        "simulation.seed",
        "whole",
        N_("Seed"),
        1,
        allowed=SEED,
        help=N_("The same seed gives the same draws."),
    ),
)


def show(case: Case, valuation: Valuation) -> None:
    row(case, "simulation.draws", "simulation.seed")
