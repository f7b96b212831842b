"""Estimating Ke and Ku."""

from valuation.web.cost_of_equity.page import PAGE
from valuation.web.shell.frame import show

show(PAGE)
