"""The charts of a firm."""

from collections.abc import Iterable, Mapping, Sequence

import streamlit as st

from valuation.analysis import theories
from valuation.analysis.breakdown import parts_by_method, weights
from valuation.analysis.shortcuts import Shortcut
from valuation.analysis.theories import Curve
from valuation.locale.terms import METHODS, ROWS, THEORIES
from valuation.messages import Message
from valuation.model.result import Valuation
from valuation.model.scenario import Theory
from valuation.web.display import charts
from valuation.web.display.charts import axis, categories, line
from valuation.web.display.plotting import HEIGHT, draw
from valuation.web.display.value_bars import Bar, signed, value_bars
from valuation.web.firm.results import SHORTCUTS, digits, in_unit, money, periods
from valuation.web.forms.case import Case
from valuation.web.reader import _, localizer

PAPER_THEORIES: tuple[Theory, ...] = ("ku", "kd", "ke")


def theory_name(theory: str) -> str:
    return (
        _("Shield at {rate}", rate=theory.capitalize()) if theory in PAPER_THEORIES else _(THEORIES[theory])
    )


def theory_lines(curves: Mapping[Theory, Curve]) -> list[charts.Spec]:
    return [
        line(name, theory_name(name), c.x.tolist(), c.ke.tolist()) for name, c in curves.items() if c.x.size
    ]


def ke_against_leverage(case: Case, valuation: Valuation) -> None:
    chosen, local = valuation.scenario.debt_shield_rate, localizer()
    curves = case.remember(
        "ke_curves",
        lambda: {name: theories.ke_against_leverage(valuation, name) for name in (*PAPER_THEORIES, chosen)},
    )
    traces = theory_lines(curves)
    here, ke = theories.debt_to_equity(valuation), valuation.result.ke[0]
    if here is not None and ke is not None:
        traces.append(charts.this_case(here, ke, chosen))
    alt = _(
        "First-year Ke against debt over equity, one line for each theory. This case has D/P of {ratio} and "
        "Ke of {ke}.",
        ratio=local.amount(here),
        ke=local.rate(ke),
    )
    span = theories.ratios_around(here)
    x = axis(_("Debt over equity today, D/P"), range=[span[0] - 0.04 * span[-1], span[-1]])
    y = axis(_("Ke in year 1"), rate=True)
    draw(_("Ke against D/P"), alt, traces, x, y)
    if here == 0 and any(valuation.result.debt):
        st.caption(_("This case has no debt today, so the lines are for a constant leverage."))
    if here is None:
        st.caption(_("This case is not marked: its equity is worth nothing today, so it has no Ke."))


def value_by_method(valuation: Valuation, others: Iterable[Bar], height: int = HEIGHT) -> None:
    bars = [
        Bar(_(METHODS[method]), valuation.result.methods[method] or 0.0, parts)
        for method, parts in parts_by_method(valuation).items()
    ]
    x_title = in_unit(_("Firm value"), valuation.scenario.currency)
    value_bars(_("Value by method"), [*bars, *others], x_title, digits(valuation), height)


def theory_bars(valuation: Valuation, names: Sequence[str]) -> list[Bar]:
    """The theories that were not chosen, where they apply."""
    others = {name: theories.under(valuation, name) for name in names}
    return [
        Bar(theory_name(name), other.result.firm_value[0], style=name)
        for name, other in others.items()
        if other is not valuation and not isinstance(other, Message)
    ]


def shortcut_bars(priced: Mapping[str, Shortcut]) -> list[Bar]:
    bars = []
    for key, each in priced.items():
        gap = (
            _("{error} on the Kd theory", error=signed(each.relative_error))
            if key == "perpetuity_ke"
            else None
        )
        if each.value is not None:
            bars.append(Bar(_(SHORTCUTS[key]), each.value, gap=gap))
    return bars


def bridge(case: Case, valuation: Valuation) -> None:
    result, scenario = valuation.result, valuation.scenario
    vu, firm = result.unlevered_value[0], result.firm_value[0]
    steps = [
        ("operations", _("Vu"), 0.0, vu),
        ("debt_shield", _("Debt shield"), vu, result.debt_shield_value[0]),
    ]
    if scenario.equity_interest:
        shield = result.equity_shield_value[0]
        steps.append(("equity_shield", _("Equity shield"), firm - shield, shield))
    steps += [
        ("firm", _("Firm"), 0.0, firm),
        ("debt", _("Debt"), firm, -result.debt[0]),
        ("equity", _("Equity"), 0.0, result.equity_value[0]),
    ]
    amounts = [money(valuation, size) for *_rest, size in steps]
    traces = [
        {
            "type": "bar",
            "x": [place],
            "base": [base],
            "y": [size],
            "text": [amounts[place]],
            "hoverinfo": "text",
        }
        | {
            "marker": charts.part_marker(part),
            "hovertext": amounts[place],
        }
        | {"textposition": "outside", "cliponaxis": False, "constraintext": "none"}
        for place, (part, _label, base, size) in enumerate(steps)
    ]
    labels = [label for _part, label, *_rest in steps]
    draw(
        _("From Vu to equity"),
        "; ".join(f"{label}: {amount}" for label, amount in zip(labels, amounts, strict=True)),
        traces,
        categories(labels, width=10),
        axis(in_unit(_("Value today"), scenario.currency)),
        barmode="overlay",
        margin={"t": 22},
    )


def rates_by_year(case: Case, valuation: Valuation) -> None:
    result, n, local = valuation.result, valuation.scenario.years, localizer()
    labels = [label[:12] for label in periods(valuation)[1:]]
    leverage = weights(valuation)["debt_weight"].tolist()
    traces = [
        {"type": "bar", "name": _("D/V, right axis"), "x": list(range(n)), "y": leverage, "yaxis": "y2"}
        | {"marker": charts.part_marker("debt"), "opacity": 0.25},
        *(
            line(key, name, range(n), getattr(result, key), n < 30)
            for key, name in (("ke", "Ke"), ("ku", "Ku"))
        ),
        line("wacc", _(ROWS["wacc"]), range(n), result.wacc, n < 30),
    ]
    alt = _(
        "Ke goes from {first_ke} to {last_ke}, and WACC from {first_wacc} to {last_wacc}, as leverage goes "
        "from {first} to {last}.",
        **{"first_ke": local.rate(result.ke[0]), "last_ke": local.rate(result.ke[-1])},
        **{"first_wacc": local.rate(result.wacc[0]), "last_wacc": local.rate(result.wacc[-1])},
        **{"first": local.rate(leverage[0]), "last": local.rate(leverage[-1])},
    )
    right = axis(_(ROWS["leverage"]), rate=True, side="right", showgrid=False)
    draw(
        _("Rates and leverage by year"),
        alt,
        traces,
        categories(labels, _("Year"), every=-(-n * (max(map(len, labels)) + 1) // 42)),
        axis(_("Rate a year"), rate=True, overlaying="y2", tickmode="auto"),
        yaxis2=right,
    )
