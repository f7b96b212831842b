"""Estimating Ke and Ku, after Vélez-Pareja and Tham (2005)."""

from typing import Any

import streamlit as st

from valuation.analysis.estimation import Estimates, estimate
from valuation.analysis.theories import ratios_around
from valuation.files.tables import Line, Table
from valuation.locale.terms import PAPERS
from valuation.messages import N_, Message, Rate
from valuation.web.cost_of_equity.form import EXAMPLE, FORM, HISTORY, METHODS, PEERS
from valuation.web.display import charts
from valuation.web.display.charts import axis, categories
from valuation.web.display.headline import cautions, figures
from valuation.web.display.plotting import draw
from valuation.web.display.tables import table
from valuation.web.display.working import show_formulas
from valuation.web.firm.formulas import tex
from valuation.web.forms import sheets
from valuation.web.forms.case import Case, case_on, go_to
from valuation.web.forms.widgets import buttons, row, slider
from valuation.web.reader import _, localizer, plain
from valuation.web.shell.page import Page

FORMULAS = (
    (
        N_("CAPM prices any beta: the equity's gives Ke, and the assets' gives Ku (eq. 11)."),
        tex(r"Ke = R_f + \beta_P\,(R_m - R_f)"),
    ),
    (
        N_("The assets' beta is the weighted beta of debt and equity (eq. 10)."),
        r"\beta_u = \beta_D\frac{D}{V} + \beta_P\frac{P}{V}",
    ),
    (
        N_("Hamada's version takes debt as fixed, perpetual and riskless (eq. 12)."),
        r"\beta_P = \beta_u\left(1 + (1 - T)\frac{D}{P}\right)",
    ),
    (
        N_("Any estimate of Ke gives Ku, by the same weights (eq. 6)."),
        tex(r"Ku = Kd\frac{D}{V} + Ke\frac{P}{V}"),
    ),
    (
        N_(
            "From the books: next year's risk-free rate after tax, plus the mean past premium over it "
            "(tables 2 and 3)."
        ),
        tex(r"Ke = R_f(1 - T) + \overline{R_t - R_{f,t}(1 - T)}"),
    ),
    (
        N_(
            "The mix at which the owner is indifferent gives a beta, whose premium compounds with the "
            "risk-free rate."
        ),
        tex(r"Ke = (1 + R_f)(1 + \beta_P(R_m - R_f)) - 1"),
    ),
)


def _inputs(case: Case) -> None:
    method = buttons(case, "method")
    with st.container(gap="xsmall", key=f"inputs_{method}"):
        if method == "comparables":
            is_hamada = case.draft["formula"] == "hamada"
            sheets.editor(case, PEERS, _("Comparable firms"), *["comparables.debt_beta"] * is_hamada)
            sheets.length(case, PEERS, _("Add a firm"), _("Remove a firm"))
            row(case, "formula", "average")
            row(case, "risk_free", "market_premium", "tax_rate")
            row(case, "debt", "equity", *["debt_beta"] * (not is_hamada))
            if is_hamada:
                st.caption(
                    _(
                        "Hamada's formula goes with shields discounted at Kd. For shields at Ku, choose "
                        "weighted betas."
                    )
                )
        elif method == "capm":
            row(case, "equity_beta", "debt_beta")
            row(case, "risk_free", "market_premium")
            row(case, "debt", "equity")
        elif method == "accounting":
            row(case, "inflation", "tax_rate")
            row(case, "debt", "equity", "kd")
            sheets.editor(case, HISTORY, _("The firm's books and the economy"))
            sheets.length(case, HISTORY, _("Add a year"), _("Remove a year"))
        else:
            row(case, "mix")
            row(case, "mix_share", *["riskiest_beta"] * (case.draft["mix"] == "riskiest"))
            slider(case, "mix_share", _("Slide until the owner is indifferent"))
            row(case, "risk_free", "market_premium")
            row(case, "debt", "equity", "kd")


def _carry(key: str, rate: float) -> None:
    """Set one rate on Your firm, as it was shown on the button, and leave the rest of that case alone."""
    firm = case_on("your_firm")
    firm.set("by_year", [name for name in firm.draft["by_year"] if name != key])
    firm.set(key, round(rate, 4))
    firm.set("known", key)
    given: dict[str, Any] = {"input": Message(firm.form.fields[key].label), "rate": Rate(rate)}
    firm.notice = Message("{input} is now {rate}, from your estimate.", **given)
    if firm.form.document(firm.draft)["fcf"] == firm.page.example["fcf"]:
        firm.notice = Message(
            "{input} is now {rate}. This is still the made-up firm: type or import your own.", **given
        )
    go_to("your_firm")


def _headline(case: Case, found: Estimates) -> None:
    local, chosen = localizer(), found.chosen
    from_books = found.case.method == "accounting"
    is_papers = case.document["history"] == EXAMPLE["history"]
    books = _("Ke from the paper's books") if is_papers else _("Ke from the books")
    figures(
        *[(_("Equity beta"), local.amount(chosen.beta))] * (chosen.beta is not None),
        *[(_("Asset beta"), local.amount(chosen.asset_beta))] * (chosen.asset_beta is not None),
        ("Ku", local.rate(chosen.ku)),
        ("Ke", local.rate(chosen.ke, 1 if from_books else 2)),
        *[(books, local.rate(found.accounting.ke, 1))] * (not from_books),
    )
    with st.container(horizontal=True, gap="xsmall", key="carry"):
        label = _("Value my firm at Ku = {rate}", rate=local.rate(chosen.ku))
        st.button(label, key="carry_ku", type="primary", on_click=_carry, args=("ku", chosen.ku))
        label = _("Use Ke = {rate} instead", rate=local.rate(chosen.ke))
        st.button(label, key="carry_ke", on_click=_carry, args=("first_year_ke", chosen.ke))
    st.caption(
        _(
            "Ku is the safer one to carry: relevering needs the very equity value that the valuation is to "
            "find."
        )
    )
    cautions(case, found.warnings)


def _beta_chart(case: Case, found: Estimates) -> None:
    given, local = found.case, localizer()
    here, peers = given.debt / given.equity, given.comparables
    ratios = [debt / equity for debt, equity in zip(peers.debt, peers.equity, strict=True)]
    x = ratios_around(max(here, *ratios))[[0, -1]].tolist()
    style = "kd" if given.formula == "hamada" else "ku"
    dots = {
        "type": "scatter",
        "mode": "markers",
        "name": _("Comparable firms"),
        "x": ratios,
        "y": list(peers.beta),
    }
    traces = [
        charts.line(style, _("Relevered beta"), x, map(found.beta_at, x)),
        dots
        | {"marker": {"color": charts.GREY, "size": 11}, "text": [charts.text(name) for name in peers.name]},
        charts.this_case(here, found.beta_at(here), style),
    ]
    alt = _(
        "Beta rises with leverage, from {asset} with no debt to {beta} at this firm's D/P of {ratio}.",
        asset=local.amount(found.beta_at(0)),
        beta=local.amount(found.beta_at(here)),
        ratio=local.amount(here),
    )
    draw(
        _("Beta against D/P"),
        alt,
        traces,
        axis(_("Debt over equity at market value, D/P")),
        axis(_("Equity beta")),
        360,
    )


def _methods_chart(case: Case, found: Estimates) -> None:
    labels, rate = [_(label) for label in METHODS.values()], localizer().rate
    traces = [
        {"type": "bar", "orientation": "h", "name": key.capitalize(), "y": list(range(len(labels)))}
        | {
            "x": (rates := [getattr(each, key) for each in found.by_method.values()]),
            "text": [rate(x, 1) for x in rates],
        }
        | {"marker": {"color": charts.LINES[key][0], "pattern": {"shape": shape, "fillmode": "overlay"}}}
        | {"textposition": "outside", "cliponaxis": False}
        for key, shape in (("ke", "/"), ("ku", ""))
    ]
    alt = "; ".join(
        f"{label}: Ke {rate(each.ke)}, Ku {rate(each.ku)}"
        for label, each in zip(labels, found.by_method.values(), strict=True)
    )
    y = categories(labels, width=14, autorange="reversed")
    draw(
        _("Four estimates"),
        alt,
        traces,
        axis(_("Rate a year"), rate=True),
        y,
        360,
        margin={"r": 44},
    )


def _estimates(case: Case, found: Estimates) -> None:
    lines = [
        Line(
            _(METHODS[method]),
            ["" if figure is None else figure for figure in (each.beta, each.asset_beta, each.ke, each.ku)],
            rate=(False, False, True, True),
            strong=method == found.case.method,
        )
        for method, each in found.by_method.items()
    ]
    note = _(
        "The proxy and the books are the paper's. It gives no market rates, own beta or owner's mix, so the "
        "opening ones are ours."
    )
    table(
        Table(_("The estimates"), [_("Method"), _("Equity beta"), _("Asset beta"), "Ke", "Ku"], lines),
        2,
        [note],
    )
    peers = found.case.comparables
    lines = [
        Line(name or str(place + 1), [peers.beta[place], peers.debt[place] / peers.equity[place], unlevered])
        for place, (name, unlevered) in enumerate(zip(peers.name, found.unlevered_betas, strict=True))
    ]
    table(
        Table(_("Comparable firms, unlevered"), [_("Firm"), _("Equity beta"), "D/P", _("Asset beta")], lines),
        3,
    )


def _books(case: Case, found: Estimates) -> None:
    books, rate = found.accounting, localizer().rate
    lines = [
        Line(_("Return on book equity"), [*books.returns.tolist(), ""], rate=True),
        Line(_("Inflation"), [*books.inflation.tolist(), ""], rate=True, digits=1),
        Line(
            _("Real risk-free rate"), [*books.real_rates.tolist(), books.mean_real_rate], rate=True, digits=1
        ),
        Line(
            _("Premium over the risk-free rate after tax"),
            [*books.premiums.tolist(), books.mean_premium],
            rate=True,
            digits=1,
        ),
    ]
    table(
        Table(
            _("Accounting returns (tables 2 and 3)"),
            [_("Year"), *found.case.history.year[1:], _("Mean")],
            lines,
        )
    )
    st.markdown(
        plain(
            _(
                "Next year's risk-free rate after tax is {risk_free}. Adding the mean premium of {premium} "
                "gives a Ke of {ke}.",
                risk_free=rate(books.next_risk_free, 3),
                premium=rate(books.mean_premium, 3),
                ke=rate(books.ke),
            )
        )
    )


def _against(case: Case, found: Estimates) -> None:
    books = found.accounting
    lines = [
        Line(_("Relevered beta"), [localizer().amount(1.12), found.by_method["comparables"].beta], digits=4),
        Line(
            _("Next year's risk-free rate"),
            [localizer().rate(0.0961), books.next_risk_free],
            rate=True,
            digits=3,
        ),
        Line(_("Mean premium"), [localizer().rate(0.103, 1), books.mean_premium], rate=True, digits=3),
        Line(_("Ke from the books"), [localizer().rate(0.2, 1), books.ke], rate=True, digits=3),
    ]
    note = _("The paper adds the two rates unrounded, then rounds the sum to one decimal.")
    table(Table(_("Printed and computed"), [_("Figure"), _("Printed"), _("Ours")], lines), notes=[note])


PAGE = Page(
    slug="cost_of_equity",
    question=N_("What return should the owners require?"),
    form=FORM,
    example=EXAMPLE,
    evaluate=estimate,
    inputs=_inputs,
    headline=_headline,
    charts=[_beta_chart, _methods_chart],
    sections={
        "estimates": (N_("The estimates"), _estimates),
        "books": (N_("Accounting returns"), _books),
        "formulas": (
            N_("Formulas"),
            lambda *_: show_formulas(FORMULAS, "Ke Ku Kd Rf Rm R betaP betaD betaU D P V T"),
        ),
    },
    printed=[(EXAMPLE | {"method": method}, _against) for method in METHODS],
    source=PAPERS["wacc_circularity"],
    input_share=0.44,
)
