"""Questions on classical and integrated taxes. The paper has no numerical example, so this one is ours."""

from valuation.messages import N_, Amount, Message, Rate
from valuation.web.shell.page import Demo

EXAMPLE = {
    "format": 1,
    "kind": "tax_system",
    "investment": 1000,
    "return_on_investment": 0.2,
    "retention": 0.25,
    "corporate_tax": 0.3,
    "ku": 0.12,
    "kd": 0.08,
    "debt": 300,
    "credit": 0,
    "debt_policy": "fixed_growth",
}

DEMOS = {
    "full_credit": Demo(
        N_("Credit all the corporate tax to shareholders: is debt now more attractive, or less?"),
        EXAMPLE,
        {"credit": 1},
        lambda before, after: Message(
            "Less. The firm with no debt is worth more, {after_vu} against {before_vu}, but the gain on "
            "each unit of debt falls from {before} to {after}. Most of the tax that interest saves would "
            "have come back anyway.",
            before_vu=Amount(before.unlevered_before_personal),
            after_vu=Amount(after.unlevered_before_personal),
            before=Rate(before.gain_per_debt),
            after=Rate(after.gain_per_debt),
        ),
    ),
    "full_payout": Demo(
        N_("Under integration, pay out all the profit: what does debt add?"),
        EXAMPLE | {"credit": 1},
        {"retention": 0},
        lambda before, after: Message(
            "Nothing: the gain goes from {before} to {after}. All the corporate tax is credited back, so "
            "there is none left to save. Debt still raises Ke, to {ke}.",
            before=Rate(before.gain_per_debt),
            after=Rate(after.gain_per_debt),
            ke=Rate(after.ke),
        ),
    ),
    "follow_assets": Demo(
        N_("Let debt follow the assets, with the same expected growth: does the value change?"),
        EXAMPLE,
        {"debt_policy": "constant_ratio"},
        lambda before, after: Message(
            "Yes. The expected savings are the same, but they are now as risky as the assets and discounted "
            "at {ku} instead of {kd}. Their value falls from {before} to {after}.",
            ku=Rate(after.shield_rate),
            kd=Rate(before.shield_rate),
            before=Amount(before.shield_before_personal),
            after=Amount(after.shield_before_personal),
        ),
    ),
    "miller": Demo(
        N_("Tax lenders' interest at the corporate rate: does debt still pay in a classical system?"),
        EXAMPLE,
        {"interest_tax": 0.3},
        lambda before, after: Message(
            "No: the gain goes from {before} to {after}. What the firm saves, its lenders pay. This is "
            "Miller's result of 1977.",
            before=Rate(before.gain_per_debt),
            after=Rate(after.gain_per_debt),
        ),
    ),
}
