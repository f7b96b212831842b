"""The workbook of a growing firm under classical and integrated taxes. It follows `valuation.tax_system`."""

from valuation.files.workbook.checks import CheckSheet, Level, reported
from valuation.files.workbook.formula import ABS, AND, IF, ISNUMBER, MAX, MIN, OR, Expr, Ref, ratio
from valuation.files.workbook.grid import Book, Chart, Role, Unit
from valuation.files.workbook.inputs import InputSheet, chosen, given
from valuation.files.workbook.summary import close_summary, open_summary
from valuation.locale import UNDEFINED, terms
from valuation.model import limits
from valuation.model.engine.arrays import ROUNDING
from valuation.model.engine.cautions import AGREEMENT, CLOSE_TO_GROWTH
from valuation.model.scenario import TaxSystem
from valuation.model.tax_system import value_tax_system

CASH_YEARS = range(1, 11)
CORNERS = ((0, 1), (0, 2), (1, 1), (1, 2))
"""The paper's table 6, as (credit, number of the debt policy). These columns follow the user's own case."""
CASES = range(len(CORNERS) + 1)

KU, KD, COUPON, FACE = given("ku"), given("kd"), given("coupon"), given("debt")
RETENTION, TC, TD, TE = (
    given("retention"),
    given("corporate_tax"),
    given("interest_tax"),
    given("dividend_tax"),
)
GROWTH, EBIT, INTEREST, MARKET_DEBT = Ref("growth"), Ref("ebit"), Ref("interest"), Ref("market_debt")
CREDIT, POLICY, PSI, FINITE = Ref("credit"), Ref("policy"), Ref("shield_rate"), Ref("finite")
KE, DIVIDEND, EQUITY_BEFORE = Ref("ke"), Ref("dividend"), Ref("equity_before")
HAS_SHIELD = Ref("has_shield")
RESULTS = {
    "firm_value": Unit.AMOUNT,
    "equity_value": Unit.AMOUNT,
    "unlevered_value": Unit.AMOUNT,
    "gain_per_debt": Unit.FACTOR,
    "ke": Unit.RATE,
    "growth": Unit.RATE,
}


def lay_out_tax_system(book: Book, case: TaxSystem, source: str | None) -> None:
    warnings, say = value_tax_system(case).warnings, book.local.say
    sheet = open_summary(book)
    for key, unit in RESULTS.items():
        row = sheet.row(
            f"out_{key}", say(terms.ROWS[key]), unit, strong=key in ("firm_value", "equity_value")
        )
        row.put_single(reported(Ref(key).at(0)))
    sheet.paragraph(say("Values are after personal taxes."))
    close_summary(sheet, warnings, [source or terms.PAPERS["integrated_vs_classical"]])
    sheet.charts += [
        Chart(say("Firm value under each system"), CASES, ["table_unlevered_value", "table_gain"]),
        Chart(say("Who receives the cash"), CASH_YEARS, ["cash_shareholders", "cash_lenders", "cash_state"]),
    ]
    _inputs(book, case)
    _table(book)
    _model(book)
    _cash(book)
    _checks(book)


def _inputs(book: Book, case: TaxSystem) -> None:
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


def _case_names(book: Book) -> list[str]:
    say = book.local.say
    return [
        say("This case"),
        say("Classical, fixed growth"),
        say("Classical, constant ratio"),
        say("Integrated, fixed growth"),
        say("Integrated, constant ratio"),
    ]


def _table(book: Book) -> None:
    say = book.local.say
    sheet = book.sheet(say("Systems compared"))
    sheet.header(say("Tax system and debt policy"), _case_names(book))

    def show(key: str, label: str, unit: Unit) -> None:
        sheet.row(f"table_{key}", label, unit, strong=key == "firm_value").put(
            CASES, reported(Ref(key), FINITE > 0)
        )

    sheet.section(say("The paper's table 6, before personal taxes"))
    show("shield", say("Value of the tax shield, VTS"), Unit.AMOUNT)
    show("ke", say(terms.ROWS["ke"]), Unit.RATE)
    sheet.section(say("After personal taxes"))
    show("unlevered_value", say(terms.ROWS["unlevered_value"]), Unit.AMOUNT)
    show("gain", say("Gain from debt"), Unit.AMOUNT)
    for key in ("firm_value", "equity_value", "gain_per_debt"):
        show(key, say(terms.ROWS[key]), RESULTS[key])
    sheet.paragraph(
        say(
            "A dash means that growth is not below the rate that discounts it, or that the paper "
            "derives no Ke."
        )
    )


def _model(book: Book) -> None:
    say = book.local.say
    sheet = book.sheet(say("Valuation"), workings=True)
    sheet.header(say("Tax system and debt policy"), _case_names(book), note=say("How it is calculated"))

    def line(key: str, label: str, note: str, formula: Expr, unit: Unit = Unit.AMOUNT) -> Ref:
        sheet.row(key, label, unit, note, strong=key in ("firm_value", "ke")).put(CASES, formula)
        return Ref(key)

    def finite(formula: Expr) -> Expr:
        return IF(FINITE > 0, formula, UNDEFINED)

    sheet.section(say("The case"))
    credit = sheet.row(CREDIT.key, say("Share credited to shareholders, c"), Unit.RATE).put(
        0, given("credit")
    )
    policy = sheet.row(POLICY.key, say("Debt policy"), Unit.WHOLE, say("1: fixed growth; 2: constant ratio"))
    policy.put(0, chosen("debt_policy"))
    for place, (share, number) in enumerate(CORNERS, 1):
        credit.put(place, share, Role.FIXED)
        policy.put(place, number, Role.FIXED)
    rho = given("return_on_investment")
    line(EBIT.key, say("EBIT in year 1"), say("I × ρ"), given("investment") * rho)
    line(
        GROWTH.key, say(terms.ROWS["growth"]), say("k × (1 − Tc) × ρ"), RETENTION * (1 - TC) * rho, Unit.RATE
    )
    line(INTEREST.key, say(terms.ROWS["interest"]), say("D × coupon"), FACE * COUPON)
    line(
        MARKET_DEBT.key,
        say("Market value of the debt, B"),
        say("Interest / Kd"),
        IF(COUPON.eq(KD), FACE, INTEREST / KD),
    )
    tau = line(
        "tau",
        say("Corporate tax never returned, τ"),
        say("Tc × (1 − c × (1 − k))"),
        TC * (1 - CREDIT * (1 - RETENTION)),
        Unit.RATE,
    )
    line(
        PSI.key,
        say("Discount rate of the shield, ψ"),
        say("Kd under fixed growth, otherwise Ku"),
        IF(POLICY.eq(1), KD, KU),
        Unit.RATE,
    )

    sheet.section(say("What debt gains in the first year"))
    q = line("q", say("Personal tax ratio, q"), say("(1 − TE) / (1 − TD)"), (1 - TE) / (1 - TD), Unit.FACTOR)
    classical = line(
        "classical",
        say("Yearly gain per unit of debt, classical"),
        say("Kd × (1 − (1 − Tc) × q)"),
        KD * (1 - (1 - TC) * q),
        Unit.FACTOR,
    )
    integrated = line(
        "integrated",
        say("Yearly gain per unit of debt, integrated"),
        say("Kd − g − (Kd × (1 − k × Tc) − g) × q"),
        KD - GROWTH - (KD * (1 - RETENTION * TC) - GROWTH) * q,
        Unit.FACTOR,
    )
    blend = (1 - CREDIT) * classical + CREDIT * integrated
    first = line(
        "first_gain", say("Yearly gain per unit of debt"), say("The two weighted by c"), blend, Unit.FACTOR
    )
    changes_tax = IF(OR((INTEREST * tau).ne(0), (FACE * first).ne(0)), 1, 0)
    line(HAS_SHIELD.key, say("The debt changes someone's tax"), say("1 if it does"), changes_tax, Unit.WHOLE)
    below = AND(GROWTH < KU - ROUNDING, OR(HAS_SHIELD.eq(0), GROWTH < PSI - ROUNDING))
    line(
        FINITE.key,
        say("The value is finite"),
        say("1 if g is below Ku, and below ψ where debt changes a tax"),
        IF(below, 1, 0),
        Unit.WHOLE,
    )

    sheet.section(say("Before personal taxes"))
    payout = line(
        "payout",
        say("First dividend with no debt"),
        say("EBIT × (1 − k) × (1 − Tc + c × Tc)"),
        EBIT * (1 - RETENTION) * (1 - TC + CREDIT * TC),
    )
    service = line(
        "service",
        say("What debt takes from it"),
        say("Interest × (1 − τ) − D × g"),
        INTEREST * (1 - tau) - FACE * GROWTH,
    )
    line(
        DIVIDEND.key,
        say("First dividend, with its credit"),
        say("The first less the second"),
        payout - service,
    )
    before = line(
        "unlevered_before",
        say(terms.ROWS["unlevered_value"]),
        say("Dividend with no debt / (Ku − g)"),
        finite(payout / (KU - GROWTH)),
    )
    shield = line(
        "shield",
        say("Value of the tax shield, VTS"),
        say("Interest × τ / (ψ − g)"),
        finite(ratio(INTEREST * tau, PSI - GROWTH)),
    )
    line(
        EQUITY_BEFORE.key,
        say(terms.ROWS["equity_value"]),
        say("Vu + VTS − B"),
        finite(before + shield - MARKET_DEBT),
    )
    ke = KU + ((KU - GROWTH) * (MARKET_DEBT - shield) - service) / EQUITY_BEFORE
    has_ke = AND(TD.eq(TE), ROUNDING * ABS(MARKET_DEBT) < EQUITY_BEFORE)
    note = say("Ku + ((Ku − g) × (B − VTS) − what debt takes) / P; only if TD = TE and P is positive")
    line(KE.key, say(terms.ROWS["ke"]), note, finite(IF(has_ke, ke, UNDEFINED)), Unit.RATE)
    discounted = IF(
        ISNUMBER(KE), IF(ABS(KE - GROWTH) < AGREEMENT, UNDEFINED, DIVIDEND / (KE - GROWTH)), UNDEFINED
    )
    line("discounted", say("Check: P from the dividends"), say("First dividend / (Ke − g)"), discounted)

    sheet.section(say("After personal taxes"))
    capitalised = IF(first.eq(0), 0, IF(PSI - GROWTH > ROUNDING, first / (PSI - GROWTH), UNDEFINED))
    tg = line(
        "gain_per_debt",
        say(terms.ROWS["gain_per_debt"]),
        say("Yearly gain / (ψ − g)"),
        capitalised,
        Unit.FACTOR,
    )
    vu = line(
        "unlevered_value",
        say(terms.ROWS["unlevered_value"]),
        say("Vu before personal taxes × (1 − TE)"),
        finite(before * (1 - TE)),
    )
    gain = line("gain", say("Gain from debt"), say("B × Tg"), finite(IF(FACE.eq(0), 0, MARKET_DEBT * tg)))
    firm = line("firm_value", say(terms.ROWS["firm_value"]), say("Vu + gain from debt"), finite(vu + gain))
    line("equity_value", say(terms.ROWS["equity_value"]), say("V − B"), finite(firm - MARKET_DEBT))


def _cash(book: Book) -> None:
    say, growth = book.local.say, GROWTH.at(0)
    sheet = book.sheet(say("Cash by year"), workings=True)
    sheet.header(say("Year"), [str(year) for year in (0, *CASH_YEARS)], note=say("How it is calculated"))

    def line(key: str, label: str, note: str, formula: Expr, strong: bool = False) -> Ref:
        sheet.row(f"cash_{key}", label, Unit.AMOUNT, note, strong=strong).put(CASH_YEARS, formula)
        return Ref(f"cash_{key}")

    def balance(key: str, label: str, opening: Ref) -> Ref:
        row = sheet.row(f"cash_{key}", label, Unit.AMOUNT, say("Grows at g")).put(0, opening)
        return Ref(row.put(CASH_YEARS, Ref(row.key).before * (1 + growth)).key)

    sheet.section(say("Balances"))
    assets = balance("assets", say("Investment, I"), given("investment"))
    debt = balance("debt", say("Face value of the debt, D"), FACE)
    sheet.section(say("The firm's cash"))
    ebit = line(
        "ebit", say(terms.ROWS["ebit"]), say("ρ × opening I"), given("return_on_investment") * assets.before
    )
    interest = line("interest", say(terms.ROWS["interest"]), say("Coupon × opening D"), COUPON * debt.before)
    tax = line("tax", say("Corporate tax"), say("Tc × (EBIT − interest)"), TC * (ebit - interest))
    invested = line("invested", say("New investment"), say("The rise in I"), assets - assets.before)
    borrowed = line("borrowed", say("New debt"), say("The rise in D"), debt - debt.before)
    note = say("EBIT − interest − tax − new investment + new debt")
    paid = line("paid", say("Dividend paid"), note, ebit - interest - tax - invested + borrowed)
    credit = line(
        "credit",
        say("Tax credited to shareholders"),
        say("c × (1 − k) × tax"),
        given("credit") * (1 - RETENTION) * tax,
    )
    sheet.section(say("Who receives it, before personal taxes"))
    line("shareholders", say("Shareholders"), say("Dividend paid + credit"), paid + credit, strong=True)
    line("lenders", say("Lenders"), say("Interest − new debt"), interest - borrowed, strong=True)
    line("state", say("The state"), say("Tax − credit"), tax - credit, strong=True)


def _checks(book: Book) -> None:
    say, checks = book.local.say, CheckSheet(book)
    growth, equity, discounted = GROWTH.at(0), EQUITY_BEFORE.at(0), Ref("discounted").at(0)
    problem = say(
        "Growth is not below a rate that discounts it, so there is no finite value. "
        "Lower the retention or the return."
    )
    checks.add(Level.STOP, problem, FINITE.at(0).eq(0))
    problem = say("Pricing the debt as a perpetuity needs Kd above zero and a coupon of zero or more.")
    checks.add(Level.STOP, problem, AND(COUPON.ne(KD), OR(KD < ROUNDING, COUPON < 0)))

    problem = say("The dividends do not give the value of equity. Check any formula that was edited.")
    size = MAX(ABS(equity), ABS(FACE), given("investment"))
    gap = MAX(
        IF(ISNUMBER(discounted), ABS(discounted - equity), 0),
        ABS(Ref("cash_shareholders").at(1) - DIVIDEND.at(0)),
    )
    checks.add(Level.ALARM, problem, gap > AGREEMENT * size)

    lowest = IF(HAS_SHIELD.at(0).eq(0), KU, MIN(KU, PSI.at(0)))
    cautions = {
        say("Equity is worth nothing, or less. The values stand."): MIN(equity, Ref("equity_value").at(0))
        <= 0,
        say(
            "The paper derives Ke only for equal personal taxes on interest and dividends, so none is given."
        ): TD.ne(TE),
        say("Kd is above Ku: lenders would bear more risk than the whole firm. Check both rates."): KD > KU,
        say("Ku or Kd is 100% or more. Check that it was typed as a percentage."): MAX(KU, KD) >= 1,
        say("The coupon differs from Kd while the debt grows, which no lender would accept for long."): AND(
            COUPON.ne(KD), growth > 0
        ),
        say("Interest exceeds EBIT, yet the model deducts all of it. Lower the debt."): INTEREST.at(0)
        > MAX(EBIT.at(0), 0),
        say("Growth is within a point of a rate that discounts it."): lowest - growth <= CLOSE_TO_GROWTH,
    }
    for problem, found in cautions.items():
        checks.add(Level.CAUTION, problem, found)
    checks.close()
