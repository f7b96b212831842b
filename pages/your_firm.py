"""The analyst's workbench."""

from valuation.web.frame import show
from valuation.web.views.your_firm import PAGE

show(PAGE)
