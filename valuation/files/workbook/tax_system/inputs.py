"""A tax system's inputs."""

from valuation.files.workbook.grid import Book, Role, Unit
from valuation.files.workbook.inputs import InputSheet
from valuation.files.workbook.tax_system.rows import KD
from valuation.locale import terms
from valuation.model import limits
from valuation.model.scenario import TaxSystem


def add_inputs(book: Book, case: TaxSystem) -> None:
    say, inputs = book.local.say, InputSheet(book)

    def figure(key: str, label: str, allowed: limits.Range, unit: Unit = Unit.RATE) -> None:
        inputs.figures(key, label, unit, allowed, getattr(case, key))

    inputs.sheet.section(say("The firm"))
    figure("investment", say("Investment, I"), limits.POSITIVE, Unit.AMOUNT)
    figure("return_on_investment", say("Return on investment, ρ"), limits.RATE)
    figure("retention", say("Retention, k"), limits.SHARE)
    figure("ku", say(terms.ROWS["ku"]), limits.RATE)
    inputs.sheet.section(say("Its debt"))
    figure("debt", say("Face value of the debt, D"), limits.AMOUNT, Unit.AMOUNT)
    figure("kd", say(terms.ROWS["kd"]), limits.RATE)
    if case.coupon is None:
        row = inputs.row("coupon", say("Coupon, equal to Kd unless overwritten"), Unit.RATE, Role.FORMULA)
        row.put_single(KD).allowed = limits.RATE
    else:
        figure("coupon", say("Coupon"), limits.RATE)
    inputs.choice("debt_policy", say("Debt policy"), terms.DEBT_POLICIES, case.debt_policy)
    inputs.sheet.section(say("Taxes"))
    figure("corporate_tax", say("Corporate tax, Tc"), limits.TAX)
    figure("credit", say("Share credited to shareholders, c"), limits.SHARE)
    figure("interest_tax", say("Personal tax on interest, TD"), limits.TAX)
    figure("dividend_tax", say("Personal tax on dividends, TE"), limits.TAX)
    inputs.sheet.paragraph(
        say(
            "A credit of 0% is the classical system and 100% the integrated one. "
            "Values between extend the paper."
        )
    )
    inputs.close()
