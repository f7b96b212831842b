"""Questions on deductible interest on equity."""

from valuation.analysis.brazil import cap_by_year
from valuation.files.published import published
from valuation.messages import N_, Amount, Message, Rate
from valuation.model.engine.cautions import year_list
from valuation.model.result import Valuation
from valuation.web.shell.page import Demo

EXAMPLE = published()["dividends-ku-ku"].scenario
ON_EQUITY = EXAMPLE["equity_interest"]


def _capped(before: Valuation, after: Valuation) -> Message:
    cap = cap_by_year(after)
    assert cap is not None
    return Message(
        "No. The cap binds in years {years}, and the equity's shield is worth {after} instead of {before}. "
        "A deduction is worth only the tax that it really saves.",
        years=year_list(cap.binds),
        before=Amount(before.result.equity_shield_value[0]),
        after=Amount(after.result.equity_shield_value[0]),
    )


DEMOS = {
    "abolish": Demo(
        N_("Abolish the deduction: who loses, the lenders or the shareholders?"),
        EXAMPLE,
        {"equity_interest": ON_EQUITY | {"rate": 0}},
        lambda before, after: Message(
            "The shareholders. Lenders get the same payments, so the debt is still worth {debt}. Equity "
            "falls from {before} to {after}, and Ke rises from {before_ke} to {after_ke} because less "
            "equity carries the same debt.",
            debt=Amount(after.result.debt[0]),
            before=Amount(before.result.equity_value[0]),
            after=Amount(after.result.equity_value[0]),
            before_ke=Rate(before.result.ke[0]),
            after_ke=Rate(after.result.ke[0]),
        ),
    ),
    "both_at_ke": Demo(
        N_("Discount both shields at Ke: does the choice of rate matter as much as the deduction?"),
        EXAMPLE,
        {"debt_shield_rate": "ke", "equity_interest": ON_EQUITY | {"shield_rate": "ke"}},
        lambda before, after: Message(
            "No. The riskier rate takes {lost} off the firm's value, while the deduction itself is still "
            "worth {shield}. Leaving a shield out is a far larger error than discounting it at the wrong "
            "rate.",
            lost=Amount(before.result.firm_value[0] - after.result.firm_value[0]),
            shield=Amount(after.result.equity_shield_value[0]),
        ),
    ),
    "constant_leverage": Demo(
        N_("Hold leverage at 50% in every year: is WACC constant?"),
        EXAMPLE,
        {"debt": None, "leverage": 0.5},
        lambda _, after: Message(
            "No. Ke stays at {ke}, but WACC falls from {first} to {last}. The equity's shield is the same "
            "each year while the firm's value shrinks, so it takes more and more off the rate.",
            ke=Rate(after.result.ke[0]),
            first=Rate(after.result.wacc[0]),
            last=Rate(after.result.wacc[-1]),
        ),
    ),
    "thin_profits": Demo(
        N_("With thin profits and the legal cap, is the deduction worth the same?"),
        EXAMPLE,
        {"ebit": [20, 22, 24, 26, 28], "equity_interest": ON_EQUITY | {"legal_cap": True}},
        _capped,
    ),
}
