"""The analyst's workbench."""

from valuation.web.shell.frame import show
from valuation.web.your_firm.page import PAGE

show(PAGE)
