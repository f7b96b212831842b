"""Brazil's deductible interest on equity."""

from valuation.web.frame import show
from valuation.web.views.deductible_dividends import PAGE

show(PAGE)
