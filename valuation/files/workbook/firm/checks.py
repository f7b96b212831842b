"""The engine's refusals and warnings as live formulas, and the checks on what was solved at export."""

from valuation.files.workbook.checks import CheckSheet, Level
from valuation.files.workbook.firm.methods import BY_METHOD
from valuation.files.workbook.firm.plan import (
    BASE,
    DEBT,
    EQUITY,
    FCF,
    FIRM,
    GROWTH,
    KD,
    KE,
    KU,
    ON_DEBT,
    VU,
    WACC,
    Plan,
)
from valuation.files.workbook.firm.taxes import loss_pool
from valuation.files.workbook.formula import ABS, AND, IF, ISNUMBER, MAX, MIN, NOT, OR, Expr, Ref
from valuation.files.workbook.grid import Unit
from valuation.files.workbook.inputs import given
from valuation.model.engine.arrays import ROUNDING
from valuation.model.engine.cautions import AGREEMENT, CLOSE_TO_GROWTH
from valuation.model.engine.faults import LARGEST_VALUE

SIZE = Ref("size")


def add_checks(plan: Plan) -> None:
    checks = CheckSheet(plan.book, plan.all_labels)
    _refusals(plan, checks)
    _alarms(plan, checks)
    _cautions(plan, checks)
    checks.close()
    flows = FCF.over(plan.years)
    row = checks.sheet.row(SIZE.key, plan.say("Size against which rounding is judged"), Unit.AMOUNT)
    row.put_single(MAX(ABS(FIRM.at(0)), ABS(DEBT.at(0)), MAX(flows), ABS(MIN(flows))))


def _off_target() -> Expr:
    return ABS(DEBT - given("leverage") * FIRM) > AGREEMENT * MAX(ABS(DEBT), ABS(VU), 1e-3 * SIZE)


def _refusals(plan: Plan, checks: CheckSheet) -> None:
    say, stop, last = plan.say, Level.STOP, [plan.last_year]

    def growth_reaches(name: str, rate: Ref, applies: list[Expr]) -> None:
        problem = say(
            "Growth is not below {name}, so the flows discounted at {name} have no finite value.", name=name
        )
        reaches = rate - ROUNDING <= GROWTH
        checks.add(stop, problem, IF(OR(*applies), IF(reaches, 1, 0), 0) if applies else reaches, last)

    if plan.scenario.terminal is None:
        problem = say("Debt is left at the end of the last year, and no flow comes after it. Set it to 0.")
        checks.add(stop, problem, DEBT.ne(0), [plan.n])
    if plan.grows:
        growth_reaches("Ku", KU, [])
        growth_reaches("Kd", KD, [AND(each.uses("kd"), each.received.ne(0)) for each in plan.shields])

    fernandez = ON_DEBT.uses("fernandez")
    if plan.lag:
        problem = say(
            "Fernández's formula needs the shield on time, but tax is paid late. Choose another theory."
        )
        checks.add(stop, problem, fernandez)
    elif plan.scenario.ebit is not None:
        problem = say(
            "Fernández's formula needs the shield earned in full, and it is not. Choose another theory."
        )
        unearned = ON_DEBT["earned"].ne(ON_DEBT["full"])
        checks.add(stop, problem, AND(fernandez, unearned), plan.forecast)

    no_solution = say("No debt meets the target leverage. Lower the leverage or the growth.")
    if plan.live_leverage:
        checks.add(stop, no_solution, Ref("target_unsolved") > 0, plan.years)
    in_play = AND(
        OR(*(each.uses("ke") for each in plan.shields)),
        OR(DEBT.before.ne(0), *(each["at_ke"].before.ne(0) for each in plan.shields)),
    )
    problem = say(
        "Debt is not below the firm's value without the shields at Ke, so there is no Ke to discount them. "
        "Lower the debt, or choose another theory."
    )
    checks.add(stop, problem, AND(in_play, BASE.before <= ROUNDING * ABS(DEBT.before)), plan.years)
    problem = say("Ke is at or below −100%, so it cannot discount a shield. Check that Kd is below Ku.")
    checks.add(stop, problem, IF(in_play, IF(KE <= -1, 1, 0), 0), plan.years)
    if plan.grows:
        growth_reaches("Ke", KE, [each["ke_flow"].ne(0) for each in plan.shields])
    problem = say(
        "The value cannot be calculated, or is too large. Check the rates and any formula that was edited."
    )
    checks.add(stop, problem, ABS(FIRM) >= LARGEST_VALUE, plan.dates)


def _alarms(plan: Plan, checks: CheckSheet) -> None:
    say, alarm = plan.say, Level.ALARM
    if plan.solved_debt:
        problem = say(
            "The debt solved at export is stale: it no longer meets the target leverage. Export again."
        )
        checks.add(alarm, problem, _off_target(), plan.financed)
    if plan.live_leverage:
        problem = say("The debt misses the target leverage. Check any formula that was edited.")
        checks.add(alarm, problem, _off_target(), plan.financed)
    if plan.scenario.first_year_ke is not None:
        problem = say(
            "The Ku solved at export is stale: it no longer gives the first year's Ke. Export again."
        )
        wanted = given("first_year_ke")
        checks.add(alarm, problem, ABS(KE - wanted) > AGREEMENT * (1 + ABS(wanted)), [1])
    problem = say(
        "The four methods disagree. "
        "A formula was overwritten, or the rates are so extreme that rounding builds up."
    )
    checks.add(alarm, problem, Ref("largest_difference") > AGREEMENT * MAX(SIZE, ABS(FIRM)), plan.dates)


def _cautions(plan: Plan, checks: CheckSheet) -> None:
    say, caution, case = plan.say, Level.CAUTION, plan.scenario
    problem = say(
        "Equity is zero or negative at the start of a year, so Ke is undefined there. The values stand."
    )
    checks.add(caution, problem, Ref("no_equity") > 0, plan.years)
    problem = say(
        "The firm's value is zero or negative at the start of a year, so WACC is undefined there. "
        "The values stand."
    )
    checks.add(caution, problem, Ref("no_firm") > 0, plan.years)
    problem = say("A method is unavailable, because it would divide by zero.")
    checks.add(caution, problem, NOT(AND(*(ISNUMBER(value.at(0)) for value in BY_METHOD.values()))))
    problem = say("Kd is above Ku: lenders would bear more risk than the whole firm. Check both rates.")
    checks.add(caution, problem, KD > KU, plan.forecast)
    problem = say("Ku or Kd is 100% or more. Check that it was typed as a percentage.")
    checks.add(caution, problem, MAX(KU, KD) >= 1, plan.forecast)
    if case.terminal and not plan.grows:
        problem = say("The terminal value does not repay the debt left at the end. Check both amounts.")
        checks.add(caution, problem, MAX(FIRM, 0) < DEBT, [plan.n])
    if plan.grows:
        rates = [IF(each["flow"].ne(0), each["rate"], KU) for each in plan.shields]
        lowest = MIN(KU, *rates, IF(FIRM.before > 0, WACC, KU), IF(EQUITY.before > 0, KE, KU))
        problem = say(
            "Growth is within a point of a rate that discounts it, or above it. Check the terminal period."
        )
        checks.add(caution, problem, lowest - GROWTH <= CLOSE_TO_GROWTH + ROUNDING, [plan.last_year])
    if case.ebit is None:
        return
    short = [ABS(each["earned"]) < ABS(each["full"]) for each in plan.shields]
    problem = say("Tax shields are not earned in full: there is too little taxable profit.")
    checks.add(caution, problem, OR(*short), plan.forecast)
    if case.tax_rules.carry_losses:
        problem = say("Losses are still unused at the end of the forecast, and lapse.")
        checks.add(caution, problem, loss_pool(len(plan.shields)) > ROUNDING * SIZE, [plan.n])
