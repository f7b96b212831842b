"""Tax shields discounted at Ke."""

from valuation.web.frame import show
from valuation.web.views.ke_as_shield_risk import PAGE

show(PAGE)
