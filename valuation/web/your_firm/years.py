"""The valuation period by period."""

from valuation.model.result import Valuation
from valuation.web.display.tables import show_tables
from valuation.web.firm import results
from valuation.web.forms.case import Case


def show(case: Case, valuation: Valuation) -> None:
    show_tables(*results.yearly_tables(valuation))
