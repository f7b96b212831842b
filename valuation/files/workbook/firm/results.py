"""What a reader takes away: the summary and the results by year. Both go blank where the model ends."""

from valuation.files.workbook.checks import reported
from valuation.files.workbook.firm.methods import BY_METHOD
from valuation.files.workbook.firm.plan import DEBT, EQUITY, FIRM, ON_EQUITY, Plan
from valuation.files.workbook.formula import Expr, Ref
from valuation.files.workbook.grid import Chart, Unit
from valuation.files.workbook.inputs import given
from valuation.files.workbook.summary import close_summary, open_summary
from valuation.locale import terms
from valuation.model.result import Result


def add_summary(plan: Plan, result: Result, source: str | None) -> None:
    say, case, sheet = plan.say, plan.scenario, open_summary(plan.book)
    for key in ("firm_value", "debt", "equity_value"):
        row = sheet.row(f"today_{key}", say(terms.ROWS[key]), Unit.AMOUNT, strong=key != "debt")
        row.put_single(Ref(f"out_{key}").at(0))
    if case.investment is not None:
        row = sheet.row("out_npv", say(terms.ROWS["npv"]), Unit.AMOUNT, strong=True)
        row.put_single(reported(FIRM.at(0) - given("investment")))
    if case.shares is not None:
        row = sheet.row("out_per_share", say(terms.ROWS["per_share"]), Unit.AMOUNT, strong=True)
        row.put_single(reported((EQUITY.at(0) + given("cash")) / given("shares")))
    sheet.row("first_wacc", say("WACC in the first year"), Unit.RATE).put_single(Ref("out_wacc").at(1))
    sheet.row("first_ke", say("Ke in the first year"), Unit.RATE).put_single(Ref("out_ke").at(1))
    for shield in plan.shields:
        theory = given(f"{shield.key}_rate")
        label = (
            say("Theory of the equity shield") if shield is ON_EQUITY else say("Theory of the debt shield")
        )
        sheet.row(shield["theory"].key, label, Unit.TEXT).put_single(theory)

    sheet.section(say("Firm value by the four methods"))
    for method, value in BY_METHOD.items():
        sheet.row(f"out_by_{method}", say(terms.METHODS[method]), Unit.AMOUNT).put_single(
            reported(value.at(0))
        )
    row = sheet.row("out_largest_difference", say(terms.ROWS["largest_difference"]), Unit.FACTOR, strong=True)
    row.put_single(reported(Ref("largest_difference").at(0)))

    papers = ["wacc_circularity", "ke_as_shield_risk"] + ["deductible_dividends"] * bool(case.equity_interest)
    close_summary(sheet, result.warnings, [source] if source else [terms.PAPERS[paper] for paper in papers])
    sheet.charts += [
        Chart(say("Firm value: debt plus equity"), plan.financed, ["out_debt", "out_equity_value"]),
        Chart(
            say("Cost of capital"), plan.forecast, ["out_wacc", "out_ke"], ["out_ku", "out_kd"], stacked=False
        ),
        Chart(say("Who receives the cash"), plan.forecast, ["out_cfd", "out_cfe"], ["out_fcf"]),
    ]


def add_results(plan: Plan) -> None:
    say, dates = plan.say, range(plan.n + 1)
    sheet = plan.book.sheet(say("Results"))
    sheet.header(say("Year"), plan.labels)

    def show(
        key: str, unit: Unit, when: range, defined: Expr | None = None, figure: Expr | None = None
    ) -> None:
        row = sheet.row(
            f"out_{key}", say(terms.ROWS[key]), unit, strong=key in ("firm_value", "equity_value")
        )
        row.put(when, reported(Ref(key) if figure is None else figure, defined))

    sheet.section(say("Values at the year's end"))
    shields = [shield.key for shield in plan.shields]
    for key in (
        "unlevered_value",
        *(f"{key}_value" for key in shields),
        "firm_value",
        "debt",
        "equity_value",
    ):
        show(key, Unit.AMOUNT, dates)
    show("leverage", Unit.RATE, dates, FIRM > 0, DEBT / FIRM)
    sheet.section(say("Cash flows"))
    for key in ("fcf", *shields, "ccf", "cfd", "cfe"):
        show(key, Unit.AMOUNT, plan.forecast)
    sheet.section(say("Rates"))
    show("ku", Unit.RATE, plan.forecast)
    show("kd", Unit.RATE, plan.forecast)
    show("ke", Unit.RATE, plan.forecast, Ref("no_equity").eq(0))
    show("wacc", Unit.RATE, plan.forecast, Ref("no_firm").eq(0))
    show("wacc_ccf", Unit.RATE, plan.forecast, Ref("no_firm").eq(0))
