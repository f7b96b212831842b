"""Every input, declared once. The schema's checks, the command's flags, the workbook's rows and the
pages' fields all come from here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from valuation.messages import N_, Message
from valuation.model import limits
from valuation.model.limits import Range

Kind = Literal["rate", "amount", "ratio", "whole", "text", "choice", "switch", "date", "list"]


@dataclass(frozen=True)
class Input:
    """One input. Its key is its path in a scenario, which is also how messages name it."""

    key: str
    kind: Kind
    label: str
    symbol: str = ""
    help: str = ""
    allowed: Range | None = None
    first: int | None = None
    """Where a list of its figures begins: 1 for one in each period, 0 for one at each date."""
    options: Mapping[Any, str] = field(default_factory=dict)
    default: Any = None
    heading: str = ""
    """For a column of a table. Left out, it is the label."""
    single: bool = True
    """Whether one number may stand for every period."""

    def __post_init__(self) -> None:
        if not self.heading:
            object.__setattr__(self, "heading", self.label)

    @property
    def title(self) -> Message:
        """The words, then the symbol: “Cost of debt, Kd”."""
        words = Message(self.label)
        return Message("{label}, {symbol}", label=words, symbol=self.symbol) if self.symbol else words


def _by_key(*inputs: Input) -> dict[str, Input]:
    return {each.key: each for each in inputs}


THEORIES = {
    "ku": N_("Ku (Harris-Pringle)"),
    "kd": N_("Kd (Myers)"),
    "ke": N_("Ke (Kolari)"),
    "miles_ezzell": N_("Miles-Ezzell"),
    "fernandez": N_("Fernández"),
    "damodaran": N_("Damodaran"),
    "practitioners": N_("Practitioners' beta"),
    "leverage_cost": N_("With a cost of leverage"),
    "modigliani_miller": N_("Modigliani-Miller"),
    "miller": N_("Miller (no gain from debt)"),
}

DEBT_POLICIES = {
    "fixed_growth": N_("Debt grows at a fixed rate"),
    "constant_ratio": N_("Debt follows the assets"),
}

# fmt: off
_NAMES = (
    Input("name", "text", N_("Name"),
          help=N_("It heads the results and names the files that you save.")),
    Input("currency", "text", N_("Unit of money"),
          help=N_("Such as USD m, or R$ mil.")),
)

_FORECAST = (
    Input("labels", "text", N_("Period labels"), first=0, heading=N_("Label"), single=False,
          help=N_("A name for today and for the end of each period, such as 2027.")),
    Input("fcf", "amount", N_("Free cash flow"), "FCF", allowed=limits.AMOUNT, first=1, heading=N_("FCF"),
          single=False,
          help=N_("The cash that the business yields in each period, after reinvestment and after the tax "
                  "that it would pay with no debt.")),
    Input("ebit", "amount", N_("Operating profit"), "EBIT", allowed=limits.AMOUNT, first=1,
          heading=N_("EBIT"),
          help=N_("Profit before interest and tax. Interest saves tax only where there is profit to tax.")),
    Input("operations.revenue", "amount", N_("Last year's revenue"), allowed=limits.POSITIVE,
          heading=N_("Revenue"),
          help=N_("Revenue in the year before the forecast begins.")),
    Input("operations.growth", "rate", N_("Revenue growth"), allowed=limits.RATE, first=1,
          heading=N_("Growth"), single=False,
          help=N_("Each year's growth over the year before.")),
    Input("operations.margin", "rate", N_("Operating margin"), allowed=limits.MARGIN, first=1,
          heading=N_("Margin"),
          help=N_("Operating profit (EBIT) as a share of revenue, after depreciation.")),
    Input("operations.depreciation", "rate", N_("Depreciation"), allowed=limits.SPENDING, first=1,
          default=0.0,
          help=N_("Depreciation and amortisation as a share of revenue. Added to operating profit, it "
                  "gives EBITDA.")),
    Input("operations.capex", "rate", N_("Capital spending"), allowed=limits.SPENDING, first=1, default=0.0,
          heading=N_("Capex"),
          help=N_("Spending on fixed assets (capex) as a share of revenue.")),
    Input("operations.working_capital", "rate", N_("Working capital"), allowed=limits.OF_REVENUE, first=1,
          default=0.0,
          help=N_("The balance of net working capital as a share of revenue. Only its change uses cash.")),
    Input("operations.opening_working_capital", "amount", N_("Opening working capital"),
          allowed=limits.AMOUNT,
          help=N_("The balance at the start of year 1. Left out, it is year 1's share of last year's "
                  "revenue.")),
    Input("operations.sales_to_capital", "ratio", N_("Sales to capital"), allowed=limits.POSITIVE, first=1,
          help=N_("The new revenue that each unit reinvested brings. It stands in for capital spending and "
                  "working capital.")),
)

_TIMING = (
    Input("timing.per_year", "choice", N_("Length of a period"),
          options={1: N_("A year"), 2: N_("Half a year"), 4: N_("A quarter"), 12: N_("A month")}, default=1,
          help=N_("Flows are those of one period. Rates and growth are always yearly.")),
    Input("timing.mid_period", "switch", N_("Flows arrive mid-period"), default=False,
          help=N_("Discount each flow from the middle of its period instead of the end: the mid-year "
                  "convention.")),
    Input("timing.stub", "ratio", N_("Part of period 1 left"), allowed=limits.STUB, default=1.0,
          help=N_("The stub: how much of the first period is still to run. It is 1 for the whole period.")),
    Input("timing.valuation_date", "date", N_("Valuation date"),
          help=N_("The day at which the value stands.")),
    Input("timing.first_period_end", "date", N_("First period ends"),
          help=N_("The first year-end, or end of a shorter period, after the valuation date.")),
    Input("timing.prorate", "switch", N_("Prorate the first flow"), default=True,
          help=N_("Count only the part of the first period's flow that is still to come. Switch it off if "
                  "your figure is already that part.")),
)

_RATES = (
    Input("ku", "rate", N_("Cost of capital with no debt"), "Ku", allowed=limits.RATE, first=1,
          heading=N_("Ku"),
          help=N_("The yearly return that investors would ask of this business if it had no debt. It is "
                  "also called the unlevered cost of capital.")),
    Input("first_year_ke", "rate", N_("Cost of equity today"), "Ke", allowed=limits.RATE, heading=N_("Ke"),
          help=N_("The yearly return that shareholders ask in the first period. The constant Ku that gives "
                  "it is solved for.")),
    Input("wacc.rate", "rate", N_("Your WACC"), allowed=limits.RATE, first=1, heading=N_("WACC"),
          help=N_("The weighted average cost of capital, after tax, that you would discount at. Ku is "
                  "worked out from it.")),
    Input("wacc.weight", "rate", N_("Weight of debt in WACC"), allowed=limits.LEVERAGE, heading=N_("Weight"),
          help=N_("The debt over firm value at which your WACC or beta was measured. Left out, it is the "
                  "target leverage.")),
    Input("wacc.beta", "ratio", N_("Beta of the shares"), "β", allowed=limits.BETA, heading=N_("Beta"),
          help=N_("The levered beta: that of the shares when debt has its weight in the WACC.")),
    Input("wacc.market_premium", "rate", N_("Market premium"), allowed=limits.RATE,
          help=N_("The return expected of the stock market above the risk-free rate.")),
    Input("wacc.extra_premium", "rate", N_("Country or size premium"), allowed=limits.RATE, default=0.0,
          help=N_("Added to the cost of equity as it is, without being multiplied by beta.")),
    Input("risk_free", "rate", N_("Risk-free rate"), "Rf", allowed=limits.RATE, heading=N_("Rf"),
          help=N_("The yield of a long government bond in the currency of the flows.")),
    Input("kd", "rate", N_("Cost of debt"), "Kd", allowed=limits.RATE, first=1, heading=N_("Kd"),
          help=N_("The yearly interest rate on the debt, before tax.")),
    Input("tax_rate", "rate", N_("Tax rate"), "T", allowed=limits.TAX, first=1,
          help=N_("The corporate tax rate on profit.")),
    Input("debt_shield_rate", "choice", N_("Theory of the tax shield"), options=THEORIES, default="ku",
          heading=N_("Theory"),
          help=N_("How risky the tax saved by interest is, and so the rate that discounts it. The four "
                  "methods agree under each theory.")),
)

_FINANCING = (
    Input("debt", "amount", N_("Debt"), "D", allowed=limits.AMOUNT, first=0,
          help=N_("The balance today, and at the end of each period.")),
    Input("leverage", "rate", N_("Target leverage"), "D/V", allowed=limits.LEVERAGE, first=0,
          heading=N_("D/V"),
          help=N_("Debt is kept at this share of the firm's market value. With nothing after the forecast, "
                  "it ends at zero.")),
    Input("sweep.debt", "amount", N_("Opening debt"), allowed=limits.OUTLAY,
          help=N_("Today's debt, which spare cash then repays: a cash sweep.")),
    Input("sweep.share", "rate", N_("Spare cash used to repay"), allowed=limits.SHARE, default=1.0,
          help=N_("The share of the cash left after interest and tax that repays debt. A shortfall is "
                  "borrowed in full.")),
)

_TERMINAL = (
    Input("terminal.growth", "rate", N_("Growth for ever"), "g", allowed=limits.RATE, heading=N_("Growth"),
          help=N_("After the forecast, flows and debt grow at this yearly rate for ever.")),
    Input("terminal.fcf", "amount", N_("First flow after the forecast"), allowed=limits.AMOUNT,
          help=N_("Left out, it is the last flow plus growth, or one more year of the operating drivers.")),
    Input("terminal.return_on_capital", "rate", N_("Return on new capital"), allowed=limits.POSITIVE_RATE,
          help=N_("After the forecast, the firm reinvests growth over this return, as a share of its "
                  "operating profit after tax.")),
    Input("terminal.value", "amount", N_("Terminal value"), allowed=limits.AMOUNT,
          help=N_("What the business is worth at the end of the last period. Debt left then is repaid from "
                  "it.")),
    Input("terminal.multiple", "ratio", N_("Exit multiple"), allowed=limits.MULTIPLE, heading=N_("Multiple"),
          help=N_("The business is sold at the end of the last period for this many times its EBITDA.")),
    Input("terminal.ebitda", "amount", N_("EBITDA of the final year"), allowed=limits.AMOUNT,
          heading=N_("EBITDA"),
          help=N_("Operating profit before depreciation in the last twelve months of the forecast. "
                  "Operating drivers supply it if it is left out.")),
)

_TAX_RULES = (
    Input("tax_rules.lag", "choice", N_("Tax is paid"),
          options={0: N_("In the same period"), 1: N_("One period later")}, default=0,
          help=N_("Where tax is paid late, the tax that interest saves arrives late too.")),
    Input("tax_rules.carry_losses", "switch", N_("Carry losses forward"), default=True,
          help=N_("A loss lowers the taxable profit of later periods.")),
    Input("tax_rules.opening_losses", "amount", N_("Opening tax losses"), allowed=limits.OUTLAY, default=0.0,
          help=N_("Past losses that are still to be set against profit.")),
    Input("tax_rules.loss_offset_limit", "rate", N_("Limit on using losses"), allowed=limits.SHARE,
          default=1.0,
          help=N_("The share of a year's profit that past losses may offset: 30% in Brazil, 80% in the US.")),
)

_EQUITY_INTEREST = (
    Input("equity_interest.rate", "rate", N_("Interest rate on equity"), "kf", allowed=limits.RATE, first=1,
          heading=N_("kf"),
          help=N_("The deductible rate on book equity. In Brazil it may not exceed the official long-term "
                  "rate, the TJLP.")),
    Input("equity_interest.book_equity", "amount", N_("Book equity"), allowed=limits.OUTLAY, first=0,
          help=N_("The equity on which interest may be deducted. Since Lei 14.789/2023, Brazil's base "
                  "leaves out tax-incentive reserves and some others, so total book equity overstates the "
                  "shield: enter only the part that qualifies.")),
    Input("equity_interest.shield_rate", "choice", N_("Theory of the equity shield"),
          options={theory: THEORIES[theory] for theory in ("ku", "kd", "ke")}, default="ku",
          help=N_("The rate that discounts the tax saved by interest on equity.")),
    Input("equity_interest.legal_cap", "switch", N_("Apply Brazil's legal cap"), default=False,
          help=N_("The deduction may not exceed half of the year's profit or half of retained earnings, "
                  "whichever is greater. It needs operating profit.")),
    Input("equity_interest.retained_earnings", "amount", N_("Retained earnings"), allowed=limits.AMOUNT,
          first=0, default=0.0,
          help=N_("Retained earnings and profit reserves, for the legal cap.")),
    Input("equity_interest.social_contribution", "rate", N_("Social contribution"), "CSLL",
          allowed=limits.TAX, default=0.09,
          help=N_("Brazil's levy on profit. The legal cap counts profit after it.")),
)

_BRIDGE = (
    Input("investment", "amount", N_("Investment"), allowed=limits.OUTLAY,
          help=N_("What is paid today for the whole business, debt included. It gives the net present "
                  "value and the rates of return.")),
    Input("bridge.debt", "amount", N_("Debt owed today"), allowed=limits.AMOUNT,
          help=N_("What the firm really owes, which is deducted from its value. Left out, it is the debt "
                  "plan's opening balance.")),
    Input("cash", "amount", N_("Cash"), allowed=limits.AMOUNT, default=0.0,
          help=N_("Spare cash today. It is added to the owners' value, not to the value of the business.")),
    Input("bridge.claims", "list", N_("Other claims"), default=(),
          help=N_("What ranks before the shareholders besides debt, such as minorities, preferred shares, "
                  "leases or a pension deficit.")),
    Input("bridge.claims.name", "text", N_("Claim"), default="",
          help=N_("What the claim is called.")),
    Input("bridge.claims.amount", "amount", N_("Amount"), allowed=limits.OUTLAY,
          help=N_("Its value today, which is deducted.")),
    Input("bridge.assets", "list", N_("Other assets"), default=(),
          help=N_("What the firm owns outside its forecast, such as a stake in another firm or spare land.")),
    Input("bridge.assets.name", "text", N_("Asset"), default="",
          help=N_("What the asset is called.")),
    Input("bridge.assets.amount", "amount", N_("Amount"), allowed=limits.OUTLAY,
          help=N_("Its value today, which is added.")),
    Input("shares", "amount", N_("Number of shares"), allowed=limits.POSITIVE, heading=N_("Shares"),
          help=N_("In the same scale as the amounts: in millions, if they are in millions.")),
    Input("bridge.options", "list", N_("Share options"), default=(),
          help=N_("Options and warrants. Those with a strike below the value of a share dilute it.")),
    Input("bridge.options.count", "amount", N_("Number of options"), allowed=limits.OUTLAY,
          heading=N_("Options"),
          help=N_("In the same scale as the shares.")),
    Input("bridge.options.strike", "amount", N_("Strike price"), allowed=limits.OUTLAY, heading=N_("Strike"),
          help=N_("What the holder pays for each share.")),
    Input("bridge.price", "amount", N_("Share price"), allowed=limits.POSITIVE, heading=N_("Price"),
          help=N_("Today's market price of one share, to set the value against.")),
)

FIRM = _by_key(*_NAMES, *_FORECAST, *_TIMING, *_RATES, *_FINANCING, *_TERMINAL, *_TAX_RULES,
               *_EQUITY_INTEREST, *_BRIDGE)

TAX_SYSTEM = _by_key(
    *_NAMES,
    Input("investment", "amount", N_("Investment"), "I", allowed=limits.POSITIVE,
          help=N_("The capital that is invested in the business today.")),
    Input("return_on_investment", "rate", N_("Return on investment"), "ρ", allowed=limits.RATE,
          help=N_("Each year's operating profit over the capital invested, before tax.")),
    Input("retention", "rate", N_("Profit reinvested"), "k", allowed=limits.SHARE,
          help=N_("The share of profit that the firm keeps, and grows on.")),
    replace(FIRM["tax_rate"], key="corporate_tax", first=None),
    replace(FIRM["ku"], first=None),
    replace(FIRM["kd"], first=None),
    Input("debt", "amount", N_("Debt"), "D", allowed=limits.AMOUNT,
          help=N_("Today's debt, at face value. It grows with the firm.")),
    Input("credit", "rate", N_("Tax credited to owners"), "c", allowed=limits.SHARE,
          help=N_("The share of corporate tax that is credited to shareholders: 0% is a classical system "
                  "and 100% an integrated one. Chile's general regime has credited 65% since 2017, but its "
                  "small firms and residents of treaty countries get all of it.")),
    Input("debt_policy", "choice", N_("Debt policy"), options=DEBT_POLICIES,
          help=N_("Debt that grows at a fixed rate has a shield as safe as the debt. Debt that follows the "
                  "assets has one as risky as the business.")),
    Input("coupon", "rate", N_("Coupon"), allowed=limits.RATE,
          help=N_("The interest paid on the face value. Left out, it equals the cost of debt.")),
    Input("interest_tax", "rate", N_("Personal tax on interest"), allowed=limits.TAX, default=0.0,
          help=N_("What lenders pay on the interest that they receive.")),
    Input("dividend_tax", "rate", N_("Personal tax on dividends"), allowed=limits.TAX, default=0.0,
          help=N_("What shareholders pay on their dividends, before any credit.")),
)
# fmt: on
