"""The WACC circularity."""

from valuation.web.frame import show
from valuation.web.views.wacc_circularity import PAGE

show(PAGE)
