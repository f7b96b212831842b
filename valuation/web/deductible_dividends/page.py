"""Vélez-Pareja and Benavides-Franco (2009): the cost of capital when dividends are deductible."""

from dataclasses import asdict

import streamlit as st

from valuation.analysis import brazil
from valuation.analysis.shortcuts import Shortcut, without_equity_shield
from valuation.analysis.theories import attempt, under
from valuation.files.published import published
from valuation.files.tables import Line
from valuation.locale.terms import PAPERS, ROWS
from valuation.messages import N_, Message
from valuation.model import limits
from valuation.model.engine.cautions import year_list
from valuation.model.result import Valuation, appraise
from valuation.web.deductible_dividends.questions import DEMOS
from valuation.web.display.headline import figures
from valuation.web.display.value_bars import Bar
from valuation.web.display.working import show_formulas
from valuation.web.firm import charts, formulas, inputs, results
from valuation.web.firm.comparison import side_by_side
from valuation.web.firm.form import FirmForm
from valuation.web.firm.formulas import tex
from valuation.web.firm.printed import against
from valuation.web.forms.case import Case
from valuation.web.forms.form import Document, Draft, Field
from valuation.web.forms.widgets import row
from valuation.web.reader import _, localizer, plain
from valuation.web.shell.page import Page

PAIRS = (("ku", "ku"), ("kd", "kd"), ("kd", "ke"))

SHAREHOLDER = (
    Field("holder.tax", "rate", N_("Corporate tax"), 0.34, allowed=limits.TAX),
    Field("holder.withholding", "rate", N_("Withheld on JCP"), 0.175, allowed=limits.TAX),
    Field("holder.dividend_withholding", "rate", N_("Withheld on dividends"), 0.0, allowed=limits.TAX),
)
REGIMES = {
    "2025": N_("Until 2025 (Lei 9.249/95)"),
    "2026": N_("From 2026 (LC 224/2025)"),
    "2026_large": N_("From 2026, large or foreign (Lei 15.270/2025)"),
}

FORMULAS = (
    (
        N_("Interest on book equity saves tax just as interest on debt does (eq. 3)."),
        tex(r"TSE_t = T_t \cdot kf_t \cdot BE_{t-1}"),
    ),
    (
        N_("Each shield that is safer than the firm lowers Ke (eq. 4)."),
        tex(
            r"Ke_t = Ku_t + (Ku_t - Kd_t)\frac{D_{t-1}}{P_{t-1}}"
            r" - (Ku_t - \psi^D_t)\frac{VTSD_{t-1}}{P_{t-1}}"
            r" - (Ku_t - \psi^E_t)\frac{VTSE_{t-1}}{P_{t-1}}"
        ),
    ),
    (
        N_("It lowers the rate for the capital cash flow too (eq. 8)."),
        tex(
            r"WACC^{CCF}_t = Ku_t - (Ku_t - \psi^D_t)\frac{VTSD_{t-1}}{V_{t-1}}"
            r" - (Ku_t - \psi^E_t)\frac{VTSE_{t-1}}{V_{t-1}}"
        ),
    ),
    (
        N_("The legal cap (Lei 9.249/95, art. 9) limits the interest on equity that may be deducted."),
        tex(r"JCP_t \le \tfrac{1}{2}\max\bigl(0;\ (EBIT_t - Kd_t D_{t-1})(1 - s);\ RE_{t-1}\bigr)"),
    ),
    *formulas.GENERAL,
)
MISPRINTS = (
    N_(
        "Equation A15b subtracts kf(1−T) times the weight of equity. The shield to subtract is kf·T times "
        "book equity, over V."
    ),
    N_(
        "After eq. 9c the text says that a constant WACC for the CCF needs constant leverage. With both "
        "shields at Ku it equals Ku at any leverage, as the paper's first example shows."
    ),
)


class DividendsForm(FirmForm):
    """Here interest on equity is always in sight. A case that has none shows a rate of zero."""

    def infer(self, draft: Draft, document: Document) -> None:
        super().infer(draft, document)
        if not draft["has_equity_interest"]:
            draft |= {
                "has_equity_interest": True,
                "equity_interest.rate": 0.0,
                "equity_interest.book_equity": 0.0,
            }


def _inputs(case: Case) -> None:
    inputs.rates(case, explore=False)
    inputs.single_row(case, "equity_interest.rate", "equity_interest.book_equity")
    inputs.single_slider(case, "equity_interest.rate")
    row(case, "debt_shield_rate", "equity_interest.shield_rate")
    inputs.years(case)
    inputs.more(case, "debt_shield_rate", "equity_interest")


def _left_out(case: Case, valuation: Valuation) -> Shortcut:
    return case.remember("no_equity_shield", lambda: without_equity_shield(valuation))


def _headline(case: Case, valuation: Valuation) -> None:
    lost = _left_out(case, valuation).error
    results.headline(case, valuation, (_("The deduction adds"), results.money(valuation, lost and -lost)))
    if (cap := brazil.cap_by_year(valuation)) and cap.binds.any():
        st.markdown(plain(_("The legal cap binds in year {years}.", years=year_list(cap.binds))))


def _pair_name(on_debt: str, on_equity: str) -> str:
    names = {"miles_ezzell": "Miles-Ezzell", "fernandez": "Fernández"}
    return _(
        "TSD at {first}, TSE at {second}",
        first=names.get(on_debt, on_debt.capitalize()),
        second=on_equity.capitalize(),
    )


def _by_method(case: Case, valuation: Valuation) -> None:
    others = {pair: under(valuation, *pair) for pair in PAIRS}
    bars = [
        Bar(_pair_name(*pair), other.result.firm_value[0], style=pair[1])
        for pair, other in others.items()
        if other is not valuation and not isinstance(other, Message)
    ]
    charts.value_by_method(
        valuation, bars + charts.shortcut_bars({"no_equity_shield": _left_out(case, valuation)})
    )


def _pairs(case: Case, valuation: Valuation) -> None:
    own = (valuation.inputs.debt_theory, valuation.inputs.equity_theory)
    remarks = {_pair_name(*own): _("Your own pair.")}
    remarks |= {
        _pair_name(*pair): _("The paper's calculation {number}.", number=n) for n, pair in enumerate(PAIRS, 1)
    }
    cases = {_pair_name(*pair): under(valuation, *pair) for pair in (*PAIRS, own)}
    side_by_side(
        _("Two shields, two discount rates"),
        (_("Shields discounted at"), _("Remark")),
        valuation,
        cases,
        remarks,
    )
    st.markdown(_("Choose any other pair in the two lists above, and it joins the table."))


def _income(case: Case, valuation: Valuation) -> None:
    labels = {key: _(ROWS[key]) for key in ("ebit", "interest", "equity_interest")} | {
        "before_tax": _("Profit before tax"),
        "tax": _("Income tax"),
        "net_income": _("Net income"),
        "to_shareholders": _("Net income plus JCP: the shareholders' share"),
    }
    rows = brazil.income_statement(valuation)
    lines = [
        Line(label, rows[key].tolist(), strong=key in ("before_tax", "net_income"))
        for key, label in labels.items()
    ]
    assumed = _(
        "No EBIT is given, so this table shows FCF/(1−T), as if nothing were invested. The value does not "
        "depend on it."
    )
    results.by_year(valuation, _("Income statement"), lines, [assumed] * (valuation.scenario.ebit is None))

    if (cap := brazil.cap_by_year(valuation)) is None:
        st.markdown(
            _(
                "The law caps the deduction at half of the year's profit or half of retained earnings, "
                "whichever is greater."
            )
        )
        st.button(_("Apply Brazil's legal cap"), key="apply_cap", on_click=_apply_cap, args=(case,))
        return
    lines = [
        Line(_("Rate times book equity"), cap.wanted.tolist()),
        Line(_("Legal cap"), cap.limit.tolist()),
        Line(_("Deducted"), cap.paid.tolist(), strong=True),
        Line(_("Does the cap bind?"), [_("Yes") if binds else _("No") for binds in cap.binds]),
    ]
    results.by_year(valuation, _("The legal cap (Lei 9.249/95, art. 9)"), lines)


def _apply_cap(case: Case) -> None:
    case.set("has_ebit", True)
    case.set("equity_interest.legal_cap", True)
    st.session_state["more_taxes"] = True


def _use_regime(case: Case, regime: brazil.Regime) -> None:
    for name, rate in asdict(regime).items():
        if name != "tjlp":
            case.set(f"holder.{name}", rate)


def _value_under(case: Case, regime: brazil.Regime) -> None:
    given = {"tax_rate": regime.tax, "equity_interest.rate": regime.tjlp}
    case.set("by_year", [key for key in case.draft["by_year"] if key not in given])
    for key, rate in given.items():
        case.set(key, rate)


def _shareholder(case: Case, valuation: Valuation) -> None:
    local = localizer()
    st.markdown(
        _(
            "Interest on equity escapes corporate tax, but is taxed at source. Is the shareholder still "
            "better off? This stands beside the valuation, which is before personal taxes."
        )
    )
    with st.container(horizontal=True, gap="xsmall"):
        for key, label in REGIMES.items():
            st.button(
                _(label),
                key=f"regime_{key}",
                on_click=_use_regime,
                args=(case, brazil.REGIMES[key]),
                wrap=True,
            )
    with st.container(width=600):
        row(case, *(field.key for field in SHAREHOLDER))
    rates = [case.number(field.key) for field in SHAREHOLDER]
    as_interest, as_dividend = brazil.kept_by_shareholder(*rates)
    gain = brazil.shareholder_gain(*rates)
    figures(
        (_("Kept of profit paid as JCP"), local.rate(as_interest)),
        (_("Kept of profit paid as a dividend"), local.rate(as_dividend)),
        (_("The shareholder's gain"), local.rate(gain)),
    )
    paid = brazil.income_statement(valuation)["equity_interest"]
    lines = [
        Line(_(ROWS["equity_interest"]), paid.tolist()),
        Line(_("The shareholder's gain"), (gain * paid).tolist(), strong=True),
    ]
    results.by_year(
        valuation,
        _("The gain after withholding"),
        lines,
        [_("The presets follow the law as known in 2026. Check the law before you rely on them.")],
    )
    latest = brazil.REGIMES["2026"]
    label = _(
        "Value the firm at 2026 rates: tax {tax}, TJLP about {tjlp}",
        tax=local.rate(latest.tax, 0),
        tjlp=local.rate(latest.tjlp, 1),
    )
    st.button(label, key="value_2026", on_click=_value_under, args=(case, latest), wrap=True)


def _asides(case: Case, valuation: Valuation) -> None:
    st.header(_("Inflation adjustment is the same shield"), anchor=False)
    st.markdown(
        _(
            "Before 1996 Brazil restated book equity for inflation and let firms deduct the restatement. No "
            "cash was paid, but the tax saved was the same: T times a rate times book equity. To value such "
            "a regime, type inflation as the rate on equity."
        )
    )
    st.header(_("Constant leverage need not give a constant WACC"), anchor=False)
    st.markdown(
        _(
            "The debt's shield keeps pace with value when leverage is constant. The equity's shield follows "
            "book equity instead, so its share of value changes, and WACC changes with it."
        )
    )
    result = valuation.result
    leverage = result.debt[0] / result.firm_value[0] if result.firm_value[0] > max(result.debt[0], 0) else 0.5
    steady = attempt(valuation.scenario.replace(debt=None, leverage=max(leverage, -1)))
    if isinstance(steady, Message):
        st.info(plain(_(steady)))
        return
    lines = results.result_lines(steady, "ke", "wacc_ccf", "wacc", strong="wacc")
    results.by_year(
        steady,
        _("This firm with leverage held at {leverage}", leverage=localizer().rate(max(leverage, -1))),
        lines,
    )


PAGE = Page(
    slug="deductible_dividends",
    question=N_("What is a deductible dividend worth?"),
    form=DividendsForm([*results.VIEW, *SHAREHOLDER]),
    example=published()["dividends-ku-ku"].scenario,
    evaluate=appraise,
    inputs=_inputs,
    headline=_headline,
    charts=[charts.ke_against_leverage, _by_method, charts.rates_by_year],
    sections={
        "tables": (N_("The paper's tables"), results.yearly_tables),
        "pairs": (N_("Pairs of rates"), _pairs),
        "income": (N_("Income statement and cap"), _income),
        "shareholder": (N_("The shareholder's gain"), _shareholder),
        "asides": (N_("Inflation and leverage"), _asides),
        "working": (N_("Show the working"), results.working),
        "formulas": (
            N_("Formulas"),
            lambda *_: show_formulas(FORMULAS, f"JCP kf BE RE s T EBIT {formulas.GENERAL_SYMBOLS}"),
        ),
    },
    demos=DEMOS,
    printed=[against(f"dividends-{first}-{second}", *MISPRINTS) for first, second in PAIRS],
    source=PAPERS["deductible_dividends"],
)
