"""Niño, Zurita and Castillo (2014): classical against integrated taxes."""

import streamlit as st

from valuation.analysis.systems import gain_as_misprinted
from valuation.files.tables import Line, Table
from valuation.locale.terms import DEBT_POLICIES, PAPERS, ROWS
from valuation.messages import N_
from valuation.model.scenario import TaxSystem
from valuation.model.tax_system import GrowingFirm, value_tax_system
from valuation.web.display.headline import cautions, figures
from valuation.web.display.tables import table
from valuation.web.display.working import show_formulas
from valuation.web.firm.fields import CURRENCY, KD, KU, NAME
from valuation.web.firm.formulas import tex
from valuation.web.firm.printed import explain_misprints
from valuation.web.firm.results import SECTION
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field, Form
from valuation.web.forms.widgets import row, slider
from valuation.web.integrated_vs_classical import sections
from valuation.web.integrated_vs_classical.countries import country_table
from valuation.web.integrated_vs_classical.questions import DEMOS, EXAMPLE
from valuation.web.reader import _, localizer, plain, reader
from valuation.web.shell.page import Page

FIELDS = (
    NAME,
    CURRENCY,
    Field("investment", "amount", N_("Investment")),
    Field("return_on_investment", "rate", N_("Return, ρ"), help=N_("The return on investment, before tax.")),
    Field("retention", "rate", N_("Retention, k"), help=N_("The share of profit that is reinvested.")),
    Field("corporate_tax", "rate", N_("Tax rate")),
    KU,
    KD,
    Field("debt", "amount", N_("Debt"), help=N_("Today's debt, at face value. It grows with the firm.")),
    Field(
        "credit",
        "rate",
        N_("Tax credited"),
        help=N_("The share of corporate tax credited to shareholders: 0% is classical and 100% integrated."),
        slider=(0, 1, 0.05),
    ),
    Field("debt_policy", "choice", N_("Debt policy"), options=DEBT_POLICIES),
    Field("coupon", "rate", N_("Coupon"), optional=True, help=N_("Left empty, it equals Kd.")),
    Field("interest_tax", "rate", N_("Personal tax on interest"), 0.0),
    Field("dividend_tax", "rate", N_("Personal tax on dividends"), 0.0),
)

FORMULAS = (
    (N_("Reinvested profit makes the firm grow."), tex(r"g = k(1 - T)\rho")),
    (
        N_("With no debt, the firm is a growing stream of dividends and credits (eqs. 1 and 17)."),
        tex(r"Vu = \frac{I\rho(1 - k)(1 - T + cT)(1 - T_E)}{Ku - g}"),
    ),
    (
        N_(
            "The gain from debt in a classical system (eqs. 3 and 11). ψ is Kd if debt grows at a fixed "
            "rate, and Ku if it follows the assets."
        ),
        tex(r"T_g^{C} = \frac{Kd\,(1 - (1 - T)q)}{\psi - g}"),
    ),
    (
        N_("The gain in an integrated system (eq. 20, and eq. 25 corrected)."),
        tex(r"T_g^{I} = \frac{Kd - g - (Kd(1 - kT) - g)q}{\psi - g}"),
    ),
    (
        N_("A partial credit blends the two. This is our extension."),
        tex(r"V = Vu + B\,((1 - c)T_g^{C} + c\,T_g^{I})"),
    ),
    (
        N_(
            "With equal personal taxes, Ke follows (eqs. 6, 13, 22 and 27), and discounts the dividends to "
            "the same equity."
        ),
        tex(r"Ke = Ku + (Ku - g)(1 - T_g)\frac{B}{P^{*}} - (r_D(1 - \tau) - g)\frac{D}{P^{*}}"),
    ),
)
SYMBOLS = "I rho k T c g Vu Ku Kd Ke psi TD TE q Tgc Tgi Tg B D rD tau V Pb"

MISPRINTS = (
    N_(
        "Equation 25 as printed contradicts the paper's own eq. 26 and table 6. We use the form that agrees "
        "with them."
    ),
    N_("Equation 26 has the coupon where Kd belongs, since Tg is per unit of the debt's market value."),
    N_(
        "Equations 3 and 20 tax new debt differently, so they part at full retention when the personal "
        "taxes differ. We keep each as printed."
    ),
    N_(
        "The text calls Austria integrated, and counts 17 classical and 13 integrated systems. Its table 1 "
        "has Australia, and 18 and 12."
    ),
)


def _evaluate(case: TaxSystem) -> GrowingFirm:
    value_tax_system(case)
    return GrowingFirm(case)


def _inputs(case: Case) -> None:
    row(case, "credit", "debt", "investment")
    slider(case, "credit", _("Slide from classical to integrated"))
    row(case, "debt_policy")
    row(case, "ku", "kd", "corporate_tax")
    row(case, "return_on_investment", "retention", "coupon")
    row(case, "interest_tax", "dividend_tax")
    if not reader().presenting:
        with st.expander(_("Name and unit")):
            row(case, "name", "currency")


def _headline(case: Case, firm: GrowingFirm) -> None:
    result, local, digits = value_tax_system(firm.case), localizer(), sections.digits(firm)
    figures(
        *(
            (_(ROWS[key]), local.amount(getattr(result, key), digits))
            for key in ("firm_value", "equity_value")
        ),
        *((_(ROWS[key]), local.rate(getattr(result, key))) for key in ("gain_per_debt", "ke", "growth")),
    )
    said = [plain(firm.case.name or "")]
    if (equity := firm.discounted_dividends) is not None:
        gap = local.amount(abs(equity - firm.equity_before_personal), digits)
        said.insert(0, plain(_("APV against discounted dividends: the difference is {gap}.", gap=gap)))
    if firm.case.interest_tax or firm.case.dividend_tax:
        said.append(plain(_("These values are after personal taxes.")))
    st.markdown(" &ensp; ".join(filter(None, said)))
    cautions(case, result.warnings)


def _against(case: Case, firm: GrowingFirm) -> None:
    st.markdown(_("The paper prints formulas but no numerical example. These inputs are ours."))
    integrated = GrowingFirm(firm.case.replace(credit=1, debt_policy="constant_ratio"))
    lines = [
        Line(_("Equation 25 as printed"), [gain_as_misprinted(firm.case)], rate=True),
        Line(_("Equation 26, table 6 and ours"), [integrated.gain_per_debt], rate=True, strong=True),
    ]
    table(
        Table(
            _("Integrated, with debt that follows the assets"),
            [_("Calculation"), _(ROWS["gain_per_debt"])],
            lines,
        )
    )
    explain_misprints(MISPRINTS)


PAGE = Page(
    slug="integrated_vs_classical",
    question=N_("If shareholders get the corporate tax back, does debt still pay?"),
    form=Form("tax_system", TaxSystem, FIELDS, view=[SECTION]),
    example=EXAMPLE,
    evaluate=_evaluate,
    inputs=_inputs,
    headline=_headline,
    charts=[sections.ke_against_leverage, sections.value_by_method],
    sections={
        "systems": (N_("Both systems, both policies"), sections.table_six),
        "cash": (N_("Who gets the cash"), sections.cash_by_year),
        "retention": (N_("Gain and retention"), sections.gain_against_retention),
        "countries": (N_("Countries in 2012"), country_table),
        "working": (N_("Show the working"), sections.working),
        "formulas": (N_("Formulas"), lambda *_: show_formulas(FORMULAS, SYMBOLS)),
    },
    demos=DEMOS,
    printed=[(EXAMPLE, _against)],
    source=PAPERS["integrated_vs_classical"],
)
