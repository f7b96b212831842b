"""Integrated against classical taxes."""

from valuation.web.integrated_vs_classical.page import PAGE
from valuation.web.shell.frame import show

show(PAGE)
