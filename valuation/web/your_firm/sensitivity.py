"""Sensitivity: a heat map over two inputs, a tornado, and a goal seek."""

import math

import streamlit as st

from valuation.analysis import sensitivity
from valuation.analysis.drivers import DRIVERS, metrics_of, present_drivers
from valuation.files.tables import Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_
from valuation.model import limits
from valuation.model.result import Valuation
from valuation.web.display import charts
from valuation.web.display.charts import axis, categories
from valuation.web.display.headline import figures
from valuation.web.display.plotting import draw
from valuation.web.display.tables import table
from valuation.web.firm import results
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.widgets import buttons, choice, entry, refusals_shown, remarks
from valuation.web.reader import _, localizer, plain

STEP = limits.Range(1e-6, 10, N_("Enter a step above zero and no larger than 1000%."))
FIELDS = (
    Field("metric", "choice", N_("Figure to watch"), "firm_value"),
    Field("grid.across", "choice", N_("Across"), "ku"),
    Field("grid.across_step", "rate", N_("Step across"), optional=True, allowed=STEP),
    Field("grid.down", "choice", N_("Down"), "growth"),
    Field("grid.down_step", "rate", N_("Step down"), optional=True, allowed=STEP),
    Field("goal.driver", "choice", N_("By changing"), "ku"),
    Field(
        "goal.value",
        "amount",
        N_("The figure that you want"),
        optional=True,
        allowed=limits.AMOUNT,
        hint=N_("type a goal"),
    ),
)

# Light to mid blue: dark figures stay readable on every cell, in either theme.
SHADES = [[0, "#F3F8FC"], [1, "#6FAFDD"]]
LOWER = {
    "color": "#C3CAD3",
    "pattern": {"shape": "\\", "fillmode": "overlay", "fgcolor": "#1B2430", "size": 6},
}
HIGHER = {"color": "#737E8C"}
MOST_REASONS = 6


def choose_metric(case: Case, valuation: Valuation) -> str:
    return buttons(case, "metric", {key: _(ROWS[key]) for key in metrics_of(valuation.scenario)})


def present_figure(valuation: Valuation, metric: str) -> float:
    figure = getattr(valuation.result, metric)
    return figure[0] if isinstance(figure, tuple) else figure


def metric_digits(valuation: Valuation, metric: str) -> int:
    return (results.share_digits if metric == "per_share" else results.digits)(valuation)


def metric_title(valuation: Valuation, metric: str) -> str:
    """A share's unit is not the amounts', since shares may be counted in millions too."""
    return (
        _(ROWS[metric])
        if metric == "per_share"
        else results.in_unit(_(ROWS[metric]), valuation.scenario.currency)
    )


def _setting(number: float) -> str:
    """A driver's value, with as many decimals as it has, up to four."""
    return localizer().exact(round(number, 6), percent=True)


def _axis_choice(case: Case, name: str, drivers: dict[str, str]) -> tuple[str, float]:
    with st.container(horizontal=True, key=f"row_{name}"):
        driver = choice(case, f"grid.{name}", drivers)
        entry(case, f"grid.{name}_step", placeholder=_setting(DRIVERS[driver].step))
    remarks(case, [f"grid.{name}_step"])
    return driver, DRIVERS[driver].step


def _heat_map(case: Case, valuation: Valuation, metric: str, drivers: dict[str, str]) -> None:
    across, step_across = _axis_choice(case, "across", drivers)
    down, step_down = _axis_choice(
        case, "down", {key: label for key, label in drivers.items() if key != across}
    )
    steps = (case.number("grid.across_step") or step_across, case.number("grid.down_step") or step_down)
    grid = sensitivity.grid(valuation, metric, (across, steps[0]), (down, steps[1]))
    local, digits = localizer(), metric_digits(valuation, metric)
    xs, ys = [_setting(x) for x in grid.across.tolist()], [_setting(y) for y in grid.down.tolist()]
    size = abs(present_figure(valuation, metric))
    places = 0 if size >= 500 else digits
    cells = [["" if math.isnan(x) else local.amount(x, places) for x in row] for row in grid.values.tolist()]
    hover = [
        [
            charts.text(_(grid.reasons[i, j]), 50) if (i, j) in grid.reasons else local.amount(x, digits)
            for j, x in enumerate(row)
        ]
        for i, row in enumerate(grid.values.tolist())
    ]
    trace: charts.Spec = {
        "type": "heatmap",
        "z": grid.values.tolist(),
        "text": cells,
        "texttemplate": "%{text}",
    }
    trace |= {
        "hovertext": hover,
        "hoverinfo": "text",
        "colorscale": SHADES,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    middle = sensitivity.REACH
    outline: charts.Spec = {"type": "rect", "line": {"color": "#D55E00", "width": 3}}
    outline |= {"x0": middle - 0.5, "x1": middle + 0.5, "y0": middle - 0.5, "y1": middle + 0.5}
    title = _(
        "{figure}: {down} against {across}",
        figure=_(ROWS[metric]),
        across=drivers[across],
        down=drivers[down],
    )
    alt = _("{title}. The figures are in the table below.", title=title)
    x, y = categories(xs, drivers[across]), categories(ys, drivers[down], autorange="reversed")
    draw(title, alt, [trace], x, y, 330, shapes=[outline])
    st.caption(_("The outlined cell is the present case. A rate that varies by year shifts as a whole."))
    causes = {why.template: place for place, why in reversed(grid.reasons.items())}
    for i, j in list(causes.values())[:MOST_REASONS]:
        blank = _(
            "Blank cells, such as {across} by {down}: {reason}",
            across=xs[j],
            down=ys[i],
            reason=grid.reasons[i, j],
        )
        st.caption(plain(blank))
    with st.expander(_("The same as a table")):
        lines = [Line(label, row) for label, row in zip(ys, grid.values.tolist(), strict=True)]
        table(Table(title, [f"{drivers[down]} \\ {drivers[across]}", *xs], lines), digits)


def _tornado(valuation: Valuation, metric: str) -> None:
    swings, here = sensitivity.tornado(valuation, metric), present_figure(valuation, metric)
    local, digits = localizer(), metric_digits(valuation, metric)
    labels = [f"{_(DRIVERS[s.driver].label)} ({'–'.join(map(_setting, s.settings))})" for s in swings]
    traces = [
        {"type": "bar", "orientation": "h", "name": name, "base": here, "y": list(range(len(swings)))}
        | {
            "x": [float(s.values[side] - here) for s in swings],
            "marker": marker,
            "hoverinfo": "text",
        }
        | {
            "hovertext": [
                f"{_setting(s.settings[side])}: {local.amount(s.values[side], digits)}" for s in swings
            ]
        }
        for side, (name, marker) in enumerate(
            ((_("The lower setting"), LOWER), (_("The higher setting"), HIGHER))
        )
    ]
    alt = "; ".join(
        f"{label}: {' / '.join(local.amount(value, digits) for value in s.values)}"
        for label, s in zip(labels, swings, strict=True)
    )
    x = axis(metric_title(valuation, metric), nticks=5)
    y = categories(labels, width=18, autorange="reversed")
    draw(
        _("Which input matters most?"),
        alt,
        traces,
        x,
        y,
        330,
        barmode="overlay",
        shapes=[charts.rule(x=here)],
    )
    st.caption(
        _(
            "Your FCF is after tax and stays as typed, so a higher tax rate or Kd shows only as a larger "
            "shield."
        )
    )
    for swing in swings:
        for setting, reason in zip(swing.settings, swing.reasons, strict=True):
            if reason:
                name = _(DRIVERS[swing.driver].label)
                st.caption(
                    plain(
                        _(
                            "No bar for {input} at {setting}: {reason}",
                            input=name,
                            setting=_setting(setting),
                            reason=reason,
                        )
                    )
                )


def _goal_seek(case: Case, valuation: Valuation, metric: str, drivers: dict[str, str]) -> None:
    st.header(f"{_('Goal seek')} · {_(ROWS[metric])}", anchor=False)
    with st.container(horizontal=True, key="row_goal", vertical_alignment="bottom"):
        entry(case, "goal.value")
        driver = choice(case, "goal.driver", drivers)
    remarks(case, ["goal.value"])
    if (goal := case.number("goal.value")) is None:
        return
    found = case.remember(
        "goal", lambda: sensitivity.goal_seek(valuation, metric, driver, goal), metric, driver, goal
    )
    if found is None:
        st.info(
            plain(
                _(
                    "No value of “{input}” gives that figure. Try a nearer goal, or another input.",
                    input=drivers[driver],
                )
            )
        )
        return
    figures(
        (_("{input} needed", input=drivers[driver]), localizer().rate(found, 4)),
        (_("Now"), localizer().rate(present_drivers(valuation)[driver], 4)),
    )


def explore(case: Case, valuation: Valuation) -> None:
    metric = choose_metric(case, valuation)
    drivers = {key: _(DRIVERS[key].label) for key in present_drivers(valuation)}
    left, right = st.columns(2, gap="large")
    with left, refusals_shown(case):
        _heat_map(case, valuation, metric, drivers)
    with right:
        _tornado(valuation, metric)
        _goal_seek(case, valuation, metric, drivers)
