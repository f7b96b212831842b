"""A firm's inputs. A figure that no formula would read is left out: every input drives the results."""

from valuation.files.workbook.firm.plan import ON_DEBT, ON_EQUITY, Plan, Shield
from valuation.files.workbook.grid import Role, Unit
from valuation.files.workbook.inputs import InputSheet
from valuation.locale import terms
from valuation.model import limits
from valuation.model.result import Result


def add_inputs(plan: Plan, result: Result) -> None:
    inputs = InputSheet(plan.book, plan.labels)
    _forecast(plan, inputs, result)
    _rates(plan, inputs, result)
    _equity_interest(plan, inputs)
    _tax_rules(plan, inputs)
    _terminal(plan, inputs)
    _extras(plan, inputs)
    inputs.close()


def _theory(inputs: InputSheet, shield: Shield, label: str, current: str) -> None:
    inputs.choice(f"{shield.key}_rate", label, {key: terms.THEORIES[key] for key in shield.theories}, current)


def _forecast(plan: Plan, inputs: InputSheet, result: Result) -> None:
    say, case = plan.say, plan.scenario
    inputs.sheet.section(say("Forecast and financing"))
    inputs.figures("fcf", say(terms.ROWS["fcf"]), Unit.AMOUNT, limits.AMOUNT, case.fcf, plan.forecast)
    if case.ebit is not None:
        inputs.figures("ebit", say(terms.ROWS["ebit"]), Unit.AMOUNT, limits.AMOUNT, case.ebit, plan.forecast)
    if case.leverage is not None:
        role = Role.FIXED if plan.solved_debt else Role.INPUT
        label = say("Target leverage, D/V")
        inputs.figures("leverage", label, Unit.RATE, limits.LEVERAGE, case.leverage, plan.financed, role)
    debt, role = (result.debt, Role.SOLVED) if plan.solved_debt else (case.debt, Role.INPUT)
    if debt is not None:
        row = inputs.figures(
            "debt", say(terms.ROWS["debt"]), Unit.AMOUNT, limits.AMOUNT, debt, plan.financed, role
        )
        if not case.terminal:
            row.put(plan.n, 0, Role.FIXED)
    if plan.solved_debt:
        inputs.sheet.paragraph(
            say(
                "With EBIT or late tax, the debt that meets the target has no closed form. It was solved at "
                "export and is written as values. The status line says when it has gone stale."
            )
        )


def _rates(plan: Plan, inputs: InputSheet, result: Result) -> None:
    say, case = plan.say, plan.scenario
    inputs.sheet.section(say("Rates"))
    if case.first_year_ke is not None:
        label = say("Ke in the first year")
        inputs.figures("first_year_ke", label, Unit.RATE, limits.RATE, case.first_year_ke, role=Role.FIXED)
    ku, role = (result.ku[0], Role.SOLVED) if case.ku is None else (case.ku, Role.INPUT)
    inputs.figures("ku", say(terms.ROWS["ku"]), Unit.RATE, limits.RATE, ku, plan.forecast, role)
    if case.ku is None:
        inputs.sheet.paragraph(
            say(
                "Ku was solved at export to give that Ke, and is written as a value. "
                "The status line says when it has gone stale."
            )
        )
    inputs.figures("kd", say(terms.ROWS["kd"]), Unit.RATE, limits.RATE, case.kd, plan.forecast)
    inputs.figures(
        "tax_rate", say(terms.ROWS["tax_rate"]), Unit.RATE, limits.TAX, case.tax_rate, plan.forecast
    )
    _theory(inputs, ON_DEBT, say("Theory of the debt shield"), case.debt_shield_rate)


def _equity_interest(plan: Plan, inputs: InputSheet) -> None:
    say, equity = plan.say, plan.scenario.equity_interest
    if equity is None:
        return
    inputs.sheet.section(say(terms.ROWS["equity_interest"]))
    inputs.figures(
        "equity_rate", say("Rate on book equity, kf"), Unit.RATE, limits.RATE, equity.rate, plan.forecast
    )
    opening = range(plan.n + plan.grows)
    inputs.figures("book_equity", say("Book equity"), Unit.AMOUNT, limits.OUTLAY, equity.book_equity, opening)
    _theory(inputs, ON_EQUITY, say("Theory of the equity shield"), equity.shield_rate)
    inputs.setting("legal_cap", say("Brazil's legal cap"), say("Yes") if equity.legal_cap else say("No"))
    if equity.legal_cap:
        label, figures = say("Retained earnings"), equity.retained_earnings
        inputs.figures("retained_earnings", label, Unit.AMOUNT, limits.AMOUNT, figures, range(plan.n))
        label = say("Social contribution, CSLL")
        inputs.figures("social_contribution", label, Unit.RATE, limits.TAX, equity.social_contribution)


def _tax_rules(plan: Plan, inputs: InputSheet) -> None:
    say, rules, has_ebit = plan.say, plan.scenario.tax_rules, plan.scenario.ebit is not None
    inputs.sheet.section(say("Tax rules"))
    inputs.setting("lag", say("Tax is paid"), say("A year late") if rules.lag else say("In the same year"))
    inputs.setting("earned", say("Shields are earned"), say("As EBIT allows") if has_ebit else say("In full"))
    if not has_ebit:
        return
    inputs.setting(
        "carry_losses", say("Losses are carried forward"), say("Yes") if rules.carry_losses else say("No")
    )
    if rules.carry_losses:
        inputs.figures(
            "opening_losses", say("Opening losses"), Unit.AMOUNT, limits.OUTLAY, rules.opening_losses
        )
        label = say("Share of income that losses may offset")
        inputs.figures("loss_offset_limit", label, Unit.RATE, limits.SHARE, rules.loss_offset_limit)


def _terminal(plan: Plan, inputs: InputSheet) -> None:
    say, terminal = plan.say, plan.scenario.terminal
    inputs.sheet.section(say("Terminal period"))
    kind = (
        say("Growth for ever")
        if plan.grows
        else say("A given value")
        if terminal
        else say("Nothing: debt ends at 0")
    )
    inputs.setting("terminal", say("After the last year"), kind)
    if terminal is None:
        return
    if terminal.growth is not None:
        inputs.figures("growth", say(terms.ROWS["growth"]), Unit.RATE, limits.RATE, terminal.growth)
    if terminal.fcf is not None:
        inputs.figures("terminal_fcf", say("FCF in year N+1"), Unit.AMOUNT, limits.AMOUNT, terminal.fcf)
    if terminal.value is not None:
        inputs.figures("terminal_value", say("Terminal value"), Unit.AMOUNT, limits.AMOUNT, terminal.value)


def _extras(plan: Plan, inputs: InputSheet) -> None:
    say, case = plan.say, plan.scenario
    if case.investment is not None or case.shares is not None:
        inputs.sheet.section(say("NPV and value per share"))
    if case.investment is not None:
        inputs.figures("investment", say("Investment"), Unit.AMOUNT, limits.OUTLAY, case.investment)
    if case.shares is not None:
        inputs.figures("cash", say("Cash"), Unit.AMOUNT, limits.AMOUNT, case.cash)
        inputs.figures("shares", say("Shares"), Unit.AMOUNT, limits.POSITIVE, case.shares)
