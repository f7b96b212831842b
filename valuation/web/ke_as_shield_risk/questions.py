"""Questions on the shield discounted at Ke."""

from valuation.files.published import published
from valuation.messages import N_, Amount, Message, Rate
from valuation.web.shell.page import Demo

PERPETUITY = published()["ke-shield-perpetuity"].scenario

DEMOS = {
    "safer_shield": Demo(
        N_("Discount the shield at Kd instead of Ke: is the firm worth more or less?"),
        PERPETUITY,
        {"debt_shield_rate": "kd"},
        lambda before, after: Message(
            "More: {after} against {before}. The tax saved each year is the same, but it is now discounted "
            "at {kd} instead of {ke}. The theory changes the value; the method never does.",
            before=Amount(before.result.firm_value[0]),
            after=Amount(after.result.firm_value[0]),
            kd=Rate(after.scenario.kd),
            ke=Rate(before.result.ke[0]),
        ),
    ),
    "heavy_debt": Demo(
        N_("Raise the debt from 2 to 9: does the shield's value rise in proportion?"),
        PERPETUITY,
        {"debt": [9, 9]},
        lambda before, after: Message(
            "No. The yearly saving is {times} times as large, but Ke climbs from {before_ke} to {after_ke}, "
            "so its value only goes from {before} to {after}. With debt equal to Vu it would be worth "
            "nothing.",
            times=Amount(after.result.debt_shield[0] / before.result.debt_shield[0]),
            before_ke=Rate(before.result.ke[0]),
            after_ke=Rate(after.result.ke[0]),
            before=Amount(before.result.debt_shield_value[0]),
            after=Amount(after.result.debt_shield_value[0]),
        ),
    ),
    "level_debt": Demo(
        N_("Hold the debt level for three years: does Ke stay level too?"),
        published()["ke-shield-finite"].scenario,
        {"debt": [2.5, 2.5, 2.5, 0]},
        lambda _, after: Message(
            "No: it rises from {first} to {last}. As the flows are paid out, Vu falls from {vu_first} to "
            "{vu_last}, and the same debt weighs on an ever thinner equity.",
            first=Rate(after.result.ke[0]),
            last=Rate(after.result.ke[-1]),
            vu_first=Amount(after.result.unlevered_value[0]),
            vu_last=Amount(after.result.unlevered_value[-2]),
        ),
    ),
    "growth": Demo(
        N_("Let the firm and its debt grow for ever: do the four methods still agree?"),
        PERPETUITY,
        {"terminal": {"growth": 0.02}, "debt": [2, 2.04]},
        lambda _, after: Message(
            "Yes. APV gives {apv}, and so does the equity's cash flow at a Ke of {ke} plus debt: {cfe}. The "
            "paper claims its formula only without growth, but it holds whenever debt grows with the firm.",
            apv=Amount(after.result.methods["apv"]),
            ke=Rate(after.result.ke[0]),
            cfe=Amount(after.result.methods["cfe"]),
        ),
    ),
}
