"""Estimating Ke and Ku."""

from valuation.web.frame import show
from valuation.web.views.cost_of_equity import PAGE

show(PAGE)
