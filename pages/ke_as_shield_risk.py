"""Tax shields discounted at Ke."""

from valuation.web.ke_as_shield_risk.page import PAGE
from valuation.web.shell.frame import show

show(PAGE)
