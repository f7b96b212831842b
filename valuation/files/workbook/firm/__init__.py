"""A firm's workbook, sheet by sheet. The formulas follow `valuation.engine`, one module to a subject."""

from valuation.files.workbook.firm.apv import add_apv
from valuation.files.workbook.firm.checks import add_checks
from valuation.files.workbook.firm.inputs import add_inputs
from valuation.files.workbook.firm.leverage import add_leverage
from valuation.files.workbook.firm.methods import add_methods
from valuation.files.workbook.firm.plan import Plan
from valuation.files.workbook.firm.results import add_results, add_summary
from valuation.files.workbook.firm.taxes import add_taxes
from valuation.files.workbook.grid import Book
from valuation.model.result import appraise
from valuation.model.scenario import Scenario


def lay_out_firm(book: Book, scenario: Scenario, source: str | None) -> None:
    result = appraise(scenario).result
    plan = Plan(book, scenario)
    add_summary(plan, result, source)
    add_inputs(plan, result)
    add_results(plan)
    valuation = plan.workings(book.local.say("Valuation"))
    add_apv(plan, valuation)
    add_methods(plan, valuation)
    add_taxes(plan)
    if plan.live_leverage:
        add_leverage(plan)
    add_checks(plan)
