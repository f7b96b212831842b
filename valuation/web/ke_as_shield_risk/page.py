"""Tham, Vélez-Pareja and Kolari (2010): the tax shield discounted at Ke."""

import streamlit as st

from valuation.analysis.theories import nearing_unlevered_value
from valuation.files.published import published
from valuation.files.tables import Line, Table
from valuation.locale.terms import PAPERS, ROWS
from valuation.messages import N_
from valuation.model.result import Valuation, appraise
from valuation.web.display import charts as drawing
from valuation.web.display.plotting import draw
from valuation.web.display.tables import table
from valuation.web.display.working import show_formulas
from valuation.web.firm import charts, formulas, inputs, results
from valuation.web.firm.comparison import theory_table
from valuation.web.firm.form import PerpetuityForm
from valuation.web.firm.formulas import tex
from valuation.web.firm.printed import against
from valuation.web.forms.case import Case
from valuation.web.forms.widgets import buttons, row, slider
from valuation.web.ke_as_shield_risk.questions import DEMOS
from valuation.web.reader import _, localizer, plain, reader
from valuation.web.shell.page import Page
from valuation.web.shell.toolbar import send_button

FORMULAS = (
    (
        N_("With the shield discounted at Kd, Ke needs both the equity's value and the shield's (eq. 1)."),
        tex(r"Ke_t = Ku_t + (Ku_t - Kd_t)\,\frac{D_{t-1} - VTSD_{t-1}}{P_{t-1}}"),
    ),
    (
        N_("At Ku it still needs the equity's value, which in turn needs Ke (eq. 2)."),
        tex(r"Ke_t = Ku_t + (Ku_t - Kd_t)\,\frac{D_{t-1}}{P_{t-1}}"),
    ),
    (
        N_("At Ke it needs only Vu and the debt, which are known beforehand (eq. 3)."),
        tex(r"Ke_t = Ku_t + (Ku_t - Kd_t)\,\frac{D_{t-1}}{Vu_{t-1} - D_{t-1}}"),
    ),
    *formulas.GENERAL,
)
MISPRINTS = (
    N_(
        "Table 3 labels the cash flow to debt as Kd·D·T plus the rise in debt. It is Kd·D plus the fall in "
        "debt, and the table's numbers follow the right formula."
    ),
    N_("Equation A8b adds Kd·D where it should subtract it. The next line has the right sign."),
)


def _inputs(case: Case) -> None:
    buttons(case, "shape", label_visibility="collapsed")
    is_perpetuity = case.draft["shape"] == "perpetuity"
    if is_perpetuity:
        row(case, *PerpetuityForm.OWN)
        row(case, "ku", "kd", "tax_rate")
        slider(case, "ku")
    else:
        inputs.rates(case)
    row(case, "debt_shield_rate")
    if not is_perpetuity:
        inputs.years(case)
        inputs.more(case, "debt_shield_rate")
    elif not reader().presenting:
        send_button(case)


def _headline(case: Case, valuation: Valuation) -> None:
    results.headline(
        case, valuation, (_("Shield value"), results.money(valuation, valuation.result.debt_shield_value[0]))
    )
    if valuation.scenario.growth and valuation.scenario.debt_shield_rate == "ke":
        st.caption(
            _(
                "The paper claims its Ke only without growth. Letting debt grow with the firm is our "
                "extension."
            )
        )


def _by_method(case: Case, valuation: Valuation) -> None:
    charts.value_by_method(valuation, charts.theory_bars(valuation, charts.PAPER_THEORIES))


def _tables(case: Case, valuation: Valuation) -> None:
    if case.draft["shape"] == "perpetuity":
        keys = ("fcf", "debt_shield", "cfd", "cfe", "ke", "wacc", "unlevered_value", "debt_shield_value")
        lines = [
            Line(
                _(ROWS[key]),
                getattr(valuation.result, key)[:1],
                key in results.RATE_KEYS,
                strong=key == "firm_value",
            )
            for key in (*keys, "firm_value", "debt", "equity_value")
        ]
        table(
            Table(_("The perpetuity (tables 2a and 2b)"), [_("Figure"), _("Year 1, or today")], lines),
            results.digits(valuation),
        )
    else:
        results.yearly_tables(case, valuation)


def _near_the_limit(case: Case, valuation: Valuation) -> None:
    limit = nearing_unlevered_value(valuation, charts.PAPER_THEORIES)
    if limit is None:
        st.info(_("Give the firm some debt and a positive value to see this."))
        return
    left, right = st.columns([3, 2], gap="large")
    traces = charts.theory_lines(limit.curves)
    if (ke := valuation.result.ke[limit.year - 1 :][:1]) and ke[0] is not None:
        traces.append(drawing.this_case(limit.present, ke[0], valuation.scenario.debt_shield_rate))
    words = _(
        "With the shield at Ke, the formula divides by Vu − D. As debt nears Vu, Ke grows without bound and "
        "the shield that it discounts loses its value. At D = Vu the lenders own the whole business and "
        "there is no Ke. Under Ku or Kd the shield still props up the equity at that point, so Ke stays "
        "finite a little longer."
    )
    with left:
        x = drawing.axis(_("Debt over unlevered value, D/Vu"), rate=True)
        y = drawing.axis(_("Ke in year {year}", year=limit.year), rate=True)
        draw(_("Ke as debt nears Vu"), words, traces, x, y, shapes=[drawing.rule(x=1)])
    with right:
        st.markdown(plain(words))
        share = localizer().rate(limit.present)
        st.markdown(
            plain(
                _(
                    "This case comes closest in year {year}, with debt at {share} of Vu.",
                    year=limit.year,
                    share=share,
                )
            )
        )


PAGE = Page(
    slug="ke_as_shield_risk",
    question=N_("What if the tax shield is as risky as the equity?"),
    form=PerpetuityForm(published()["ke-shield-finite"].scenario, results.VIEW),
    example=published()["ke-shield-perpetuity"].scenario,
    evaluate=appraise,
    inputs=_inputs,
    headline=_headline,
    charts=[charts.ke_against_leverage, _by_method],
    sections={
        "tables": (N_("The paper's tables"), _tables),
        "theories": (N_("Theories side by side"), theory_table),
        "limit": (N_("As debt nears Vu"), _near_the_limit),
        "working": (N_("Show the working"), results.working),
        "formulas": (N_("Formulas"), lambda *_: show_formulas(FORMULAS, formulas.GENERAL_SYMBOLS)),
    },
    demos=DEMOS,
    printed=[against(name, *MISPRINTS) for name in ("ke-shield-perpetuity", "ke-shield-finite")],
    source=PAPERS["ke_as_shield_risk"],
)
