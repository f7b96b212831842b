"""Questions on the WACC circularity."""

from valuation.analysis.shortcuts import shortcuts
from valuation.files.published import published
from valuation.messages import N_, Amount, Message, Rate
from valuation.web.shell.page import Demo

EXAMPLE = published()["circularity-ku"].scenario

DEMOS = {
    "double_debt": Demo(
        N_("Double the debt: does WACC fall in every year?"),
        EXAMPLE,
        {"debt": [2 * debt for debt in EXAMPLE["debt"]]},
        lambda before, after: Message(
            "Yes: from {before_first} to {after_first} in the first year, and from {before_last} to "
            "{after_last} in the last. But look at the equity: {equity}. No lender would offer more than "
            "the firm is worth, and a low WACC does not show that.",
            before_first=Rate(before.result.wacc[0]),
            after_first=Rate(after.result.wacc[0]),
            before_last=Rate(before.result.wacc[-1]),
            after_last=Rate(after.result.wacc[-1]),
            equity=Amount(after.result.equity_value[0]),
        ),
    ),
    "no_tax": Demo(
        N_("Abolish the tax: does cheap debt still lower WACC?"),
        EXAMPLE,
        {"tax_rate": 0},
        lambda _, after: Message(
            "No. WACC is {wacc} in every year, which is Ku. Debt costs only {kd}, but it pushes Ke up to "
            "{ke} in the first year, and the two cancel exactly. All that debt ever added was the tax "
            "shield.",
            wacc=Rate(after.result.wacc[0]),
            kd=Rate(after.scenario.kd),
            ke=Rate(after.result.ke[0]),
        ),
    ),
    "target_leverage": Demo(
        N_("Keep debt at 60% of value: is one WACC for all years still a mistake?"),
        EXAMPLE,
        {"debt": None, "leverage": 0.6},
        lambda before, after: Message(
            "Not now. The weights never change, so WACC is {wacc} throughout and the shortcut's error is "
            "{after}. With the paper's repayments it was {before}. One WACC silently assumes this debt "
            "policy.",
            wacc=Rate(after.result.wacc[0]),
            after=Amount(shortcuts(after)["first_wacc"].error or 0),
            before=Amount(shortcuts(before)["first_wacc"].error or 0),
        ),
    ),
    "late_tax": Demo(
        N_("Let each tax saving arrive a year late: is the first year's cost of debt still Kd(1−T)?"),
        EXAMPLE,
        {"tax_rules": {"lag": 1}},
        lambda before, after: Message(
            "No. No saving arrives in the first year, so debt costs the full Kd and WACC is {after}, not "
            "{before}. Waiting a year for each shield costs the firm {lost}.",
            before=Rate(before.result.wacc[0]),
            after=Rate(after.result.wacc[0]),
            lost=Amount(before.result.firm_value[0] - after.result.firm_value[0]),
        ),
    ),
}
