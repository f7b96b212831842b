"""The home page: what this is for, the idea in one live chart, and the way to each page."""

from typing import Literal

import numpy as np
import streamlit as st

from valuation.analysis.shortcuts import first_wacc
from valuation.messages import N_
from valuation.model import scenario
from valuation.model.result import Valuation, appraise
from valuation.web.firm import charts, results
from valuation.web.firm.fields import KU, THEORY
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document, Field, Form
from valuation.web.forms.widgets import row, slider
from valuation.web.reader import _, reader
from valuation.web.shell.page import MENU, Page, script_of

YEARS = 5

INVITATIONS = {
    "ke_as_shield_risk": N_("What if the tax shield is as risky as the equity? A Ke with no circularity."),
    "deductible_dividends": N_("Brazil lets firms deduct interest on equity. What is that worth?"),
    "wacc_circularity": N_(
        "WACC needs the value, and the value needs WACC. Watch the loop settle, then skip it."
    ),
    "integrated_vs_classical": N_("When shareholders get the corporate tax back, does debt still pay?"),
    "your_firm": N_(
        "Bring a forecast and a debt plan. Check your WACC, test the inputs, and export to Excel."
    ),
    "cost_of_equity": N_("Estimate Ku and Ke from comparable firms, the books or the owner."),
}


class Teaser(scenario.BaseScenario):
    """The three inputs that the home page leaves open."""

    kind: Literal["home"] = "home"
    ku: scenario.OneRate
    debt: scenario.Money
    debt_shield_rate: scenario.Theory


def _evaluate(teaser: Teaser) -> Valuation:
    given: Document = teaser.to_dict() | {"kind": "firm", "fcf": [300] * YEARS, "kd": 0.09, "tax_rate": 0.35}
    given["debt"] = np.linspace(teaser.debt, 0, YEARS + 1)
    return appraise(scenario.Scenario(**given))


def _inputs(case: Case) -> None:
    st.caption(_("A firm has five free cash flows of 300, and repays its loan evenly. Kd is 9% and tax 35%."))
    row(case, "debt", "ku")
    slider(case, "debt")
    row(case, "debt_shield_rate")


def _chart(case: Case, valuation: Valuation) -> None:
    charts.value_by_method(valuation, charts.shortcut_bars({"first_wacc": first_wacc(valuation)}), height=230)


def _pages() -> None:
    with st.container(horizontal=True, key="cards"):
        for slug, invitation in INVITATIONS.items():
            with st.container(border=True, gap="xxsmall", height="stretch"):
                st.page_link(
                    script_of(slug),
                    label=f"**{_(MENU[slug])}**",
                    icon=":material/arrow_forward:",
                    query_params=reader().params(),
                )
                st.markdown(_(invitation))


PAGE = Page(
    slug="home",
    question=N_("Four valuation methods, one value"),
    lead=N_(
        "A cost-of-capital calculator for the classroom and the analyst's desk. Value a firm by its parts, "
        "by free cash flow, by capital cash flow or by its equity. Whichever theory of the tax shield you "
        "choose, the four agree, with no circular reference. Change the debt and see."
    ),
    form=Form("home", Teaser, [KU, Field("debt", "amount", N_("Debt today"), slider=(0, 1000, 25)), THEORY]),
    example={"format": 1, "kind": "home", "ku": 0.14, "debt": 700, "debt_shield_rate": "ku"},
    evaluate=_evaluate,
    inputs=_inputs,
    headline=results.headline,
    charts=[_chart],
    footer=_pages,
)
