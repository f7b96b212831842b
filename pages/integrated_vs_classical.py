"""Integrated against classical taxes."""

from valuation.web.frame import show
from valuation.web.views.integrated_vs_classical import PAGE

show(PAGE)
