"""Check my WACC: the analyst's single rate against the consistent value."""

import streamlit as st

from valuation.analysis.shortcuts import WaccCheck, check_wacc, equivalent_rate, shortcuts
from valuation.messages import N_
from valuation.model import limits
from valuation.model.engine.cautions import wrong_units
from valuation.model.result import Valuation
from valuation.web.display.headline import cautions, figures
from valuation.web.firm.results import money, shortcut_table
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.widgets import row
from valuation.web.reader import _, localizer, plain

FIELDS = (
    Field(
        "check.wacc",
        "rate",
        N_("The one WACC that you use"),
        optional=True,
        allowed=limits.RATE,
        hint=N_("such as 9%"),
    ),
    Field(
        "check.weight",
        "rate",
        N_("Its weight of debt, D/V"),
        optional=True,
        allowed=limits.LEVERAGE,
        help=N_("The weight of equity is the rest."),
    ),
)


def _verdict(valuation: Valuation, check: WaccCheck, weight: float | None) -> None:
    rate, debt = localizer().rate, valuation.result.debt[0]
    if weight is None or check.implied_leverage is None:
        return
    if abs(weight - check.implied_leverage) < 0.005:
        st.markdown(
            plain(
                _(
                    "Your weight matches today's leverage at your own value. One WACC also needs it to hold "
                    "in every later year."
                )
            )
        )
        return
    words = _(
        "Your weights contradict your own result. You assumed {assumed} of debt, which at your value would "
        "be {amount}. The plan starts with {debt}, or {implied}.",
        assumed=rate(weight),
        amount=money(valuation, check.debt_assumed),
        debt=money(valuation, debt),
        implied=rate(check.implied_leverage),
    )
    st.markdown(plain(words))


def check_my_wacc(case: Case, valuation: Valuation) -> None:
    with st.container(width=520):
        row(case, "check.wacc", "check.weight")
    wacc, weight, rate = case.number("check.wacc"), case.number("check.weight"), localizer().rate
    single = equivalent_rate(valuation)
    items = [
        (_("Consistent value"), money(valuation, valuation.result.firm_value[0])),
        (_("The one WACC that gives it"), rate(single, 3)),
    ]
    priced = shortcuts(valuation)
    if wacc is None:
        figures(*items)
    else:
        check = check_wacc(valuation, wacc, weight)
        priced = {"yours": check.priced} | priced
        figures(
            (_("Your value"), money(valuation, check.priced.value)),
            *items,
            (_("Your error"), rate(check.priced.relative_error)),
            (_("D/V that your value implies"), rate(check.implied_leverage)),
        )
        _verdict(valuation, check, weight)
        cautions(case, wrong_units({"check.wacc": wacc, "check.weight": weight}))
    if single is None:
        st.caption(_("No single rate gives the consistent value for these flows."))
    shortcut_table(valuation, priced)
