"""Brazil's deductible interest on equity."""

from valuation.web.deductible_dividends.page import PAGE
from valuation.web.shell.frame import show

show(PAGE)
