"""The inputs of the cost-of-equity page, and the paper's figures that it opens on."""

from valuation.analysis.estimation import BETA, MOST_ROWS, CostOfEquity
from valuation.messages import N_
from valuation.model import limits
from valuation.web.firm.fields import CURRENCY, KD, NAME, TAX_RATE
from valuation.web.firm.results import SECTION
from valuation.web.forms.form import Field, Form, Sheet

METHODS = {
    "comparables": N_("Comparable firms"),
    "capm": N_("The firm's own beta"),
    "accounting": N_("Accounting returns"),
    "owner": N_("The owner's indifference"),
}

PEER_COLUMNS = (
    Field("comparables.name", "text", N_("Firm")),
    Field("comparables.beta", "ratio", N_("Beta"), allowed=BETA),
    Field("comparables.debt", "amount", N_("Debt"), allowed=limits.OUTLAY),
    Field("comparables.equity", "amount", N_("Equity"), allowed=limits.POSITIVE, help=N_("At market value.")),
    Field("comparables.tax_rate", "rate", N_("Tax rate"), allowed=limits.TAX),
    Field(
        "comparables.debt_beta",
        "ratio",
        N_("Debt beta"),
        allowed=BETA,
        help=N_("Hamada's formula takes it as zero."),
    ),
)
HISTORY_COLUMNS = (
    Field("history.year", "text", N_("Year")),
    Field("history.equity", "amount", N_("Book equity"), allowed=limits.POSITIVE),
    Field("history.dividends", "amount", N_("Dividends"), allowed=limits.AMOUNT),
    Field("history.risk_free", "rate", N_("Risk-free rate"), allowed=limits.RATE),
    Field("history.prices", "amount", N_("Price index"), allowed=limits.POSITIVE),
)
PEERS = Sheet(
    Field(
        "peers",
        "whole",
        N_("Number of firms"),
        allowed=limits.Range(1, MOST_ROWS, N_("Enter from 1 to 100 firms.")),
    ),
    tuple(column.key for column in PEER_COLUMNS),
)
HISTORY = Sheet(
    Field(
        "past",
        "whole",
        N_("Number of years"),
        allowed=limits.Range(2, MOST_ROWS, N_("Enter from 2 to 100 years.")),
    ),
    tuple(column.key for column in HISTORY_COLUMNS),
)

FIELDS = (
    NAME,
    CURRENCY,
    Field("method", "choice", N_("Estimate from"), options=METHODS),
    Field("risk_free", "rate", N_("Risk-free rate")),
    Field(
        "market_premium",
        "rate",
        N_("Market premium"),
        help=N_("The market's expected return less the risk-free rate."),
    ),
    TAX_RATE,
    Field("debt", "amount", N_("Your debt")),
    Field("equity", "amount", N_("Your equity"), help=N_("At market value, or your best guess of it.")),
    KD,
    Field("debt_beta", "ratio", N_("Your debt's beta"), help=N_("Zero if the debt is riskless.")),
    Field("equity_beta", "ratio", N_("Your equity's beta")),
    Field(
        "formula",
        "choice",
        N_("Unlever by"),
        help=N_(
            "Hamada assumes fixed, perpetual and riskless debt. The other formula matches shields "
            "discounted at Ku."
        ),
        options={"hamada": N_("Hamada (eq. 12)"), "ku": N_("Weighted betas (eq. 10)")},
    ),
    Field("average", "choice", N_("Combine by"), options={"mean": N_("Mean"), "median": N_("Median")}),
    *PEER_COLUMNS,
    *HISTORY_COLUMNS,
    Field("inflation", "rate", N_("Expected inflation")),
    Field(
        "mix",
        "choice",
        N_("The owner would swap the firm for"),
        options={
            "market": N_("The market, mixed with risk-free bonds"),
            "riskiest": N_("The riskiest stock, mixed with the market"),
        },
    ),
    Field("mix_share", "rate", N_("Share of the riskier one"), slider=(0, 1, 0.05)),
    Field("riskiest_beta", "ratio", N_("The riskiest stock's beta")),
)


class EstimationForm(Form):
    def next_cell(self, key: str, above: object) -> object:
        """A new firm most likely shares the last one's tax rate and debt beta."""
        return above if key in ("comparables.tax_rate", "comparables.debt_beta") else None


FORM = EstimationForm("cost_of_equity", CostOfEquity, FIELDS, [PEERS, HISTORY], [SECTION])

# The proxy, the firm's weights and the history are the paper's. It gives no market rates, so those are ours.
EXAMPLE = {
    "format": 1,
    "kind": "cost_of_equity",
    "method": "comparables",
    "risk_free": 0.06,
    "market_premium": 0.06,
    "tax_rate": 0.35,
    "debt": 70,
    "equity": 145,
    "kd": 0.112,
    "debt_beta": 0,
    "equity_beta": 1.2,
    "formula": "hamada",
    "average": "mean",
    "comparables": {
        "name": ["A"],
        "beta": [1.3],
        "debt": [80],
        "equity": [100],
        "tax_rate": [0.35],
        "debt_beta": [0],
    },
    "history": {
        "year": [str(year) for year in range(1990, 2001)],
        "equity": [1159, 1341, 2095, 1979, 3481, 4046, 3456, 3732, 4712, 4144, 5950],
        "dividends": [63, 72, 79, 91, 104, 126, 176, 201, 232, 264, 270],
        "risk_free": [0.363, 0.306, 0.289, 0.263, 0.263, 0.158, 0.163, 0.212, 0.517, 0.164, 0.129],
        "prices": [166.94, 211.72, 264.94, 324.84, 398.24, 475.76, 578.71, 681.06, 794.8, 898.12, 984.34],
    },
    "inflation": 0.1,
    "mix": "market",
    "mix_share": 0.9,
    "riskiest_beta": 2,
}
