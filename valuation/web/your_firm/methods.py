"""The four methods, the costs of capital and the theories."""

from valuation.model.result import Valuation
from valuation.web.firm.comparison import theory_table
from valuation.web.forms.case import Case


def show(case: Case, valuation: Valuation) -> None:
    theory_table(case, valuation)
