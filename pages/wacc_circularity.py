"""The WACC circularity."""

from valuation.web.shell.frame import show
from valuation.web.wacc_circularity.page import PAGE

show(PAGE)
