"""Simulation: the distribution of a figure when the inputs are uncertain."""

import threading
from itertools import pairwise

import streamlit as st

from valuation.analysis.simulation import PERCENTILES, Simulation, Spreads, refuse_too_many, simulate
from valuation.files.tables import Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_, Count
from valuation.model import limits
from valuation.model.result import Valuation
from valuation.web.display import charts
from valuation.web.display.headline import figures
from valuation.web.display.plotting import draw
from valuation.web.display.tables import table
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.widgets import refusals_shown, row
from valuation.web.reader import _, localizer, plain
from valuation.web.your_firm.sensitivity import choose_metric, metric_digits, metric_title, present_figure

SEED = limits.Range(0, 2**32, N_("Enter a whole number from 0 to 4 billion."))
FIELDS = (
    Field("simulation.ku", "rate", N_("Spread of Ku or Ke"), 0.01, allowed=limits.SHARE),
    Field("simulation.growth", "rate", N_("Spread of growth"), 0.005, allowed=limits.SHARE),
    Field("simulation.fcf", "rate", N_("Spread of FCF"), 0.1, allowed=limits.SHARE),
    Field("simulation.ebit", "rate", N_("Spread of EBIT"), 0.1, allowed=limits.SHARE),
    Field("simulation.draws", "whole", N_("Draws"), 10_000),
    Field(
        "simulation.seed",
        "whole",
        N_("Seed"),
        1,
        allowed=SEED,
        help=N_("The same seed gives the same draws."),
    ),
)

LONG_RUN = 300_000
"""Draw-periods from which a run shows progress and waits its turn."""

# One long run at a time in a server: that bounds its memory, and leaves the other visitors a core.
_TURN = threading.Lock()


def _run(valuation: Valuation, metric: str, spreads: Spreads, draws: int, seed: int) -> Simulation:
    refuse_too_many(draws, valuation.scenario.years)
    if draws * valuation.scenario.years < LONG_RUN:
        return simulate(valuation, metric, spreads, draws, seed)
    bar, shown = st.progress(0, _("Drawing…")), 0

    def progress(done: float) -> None:
        nonlocal shown
        if int(50 * done) > shown:
            shown = int(50 * done)
            bar.progress(done, _("Drawing…"))

    # Each call to Streamlit is also where an edit interrupts the wait or the run.
    while not _TURN.acquire(timeout=0.25):
        bar.progress(0, _("Waiting for another long simulation to finish…"))
    try:
        result = simulate(valuation, metric, spreads, draws, seed, progress)
    finally:
        _TURN.release()
    bar.empty()
    return result


def _distribution(valuation: Valuation, metric: str, run: Simulation) -> None:
    local, digits = localizer(), metric_digits(valuation, metric)
    middles = [(low + high) / 2 for low, high in pairwise(run.edges)]
    trace = {"type": "bar", "name": "", "x": middles, "y": [count / run.answered for count in run.counts]}
    low, high = (local.amount(run.percentiles[place], digits) for place in (0, -1))
    draw(
        _("Distribution of the draws"),
        _("Nine draws in ten lie between {low} and {high}.", low=low, high=high),
        [trace | {"marker": charts.part_marker("firm")}],
        charts.axis(metric_title(valuation, metric)),
        charts.axis(_("Share of draws"), rate=True),
        300,
        bargap=0.05,
        shapes=[charts.rule(x=present_figure(valuation, metric))],
    )
    st.caption(
        plain(
            _(
                "The dashed line is the present case. {count} extreme draws lie outside the chart, but "
                "count in every figure.",
                count=Count(run.beyond_edges),
            )
        )
    )
    heads = [_("Percentile"), *(f"{percent}%" for percent in PERCENTILES)]
    table(Table(_("Percentiles"), heads, [Line(_(ROWS[metric]), run.percentiles)]), digits)


def simulation(case: Case, valuation: Valuation) -> None:
    scenario, local = valuation.scenario, localizer()
    metric = choose_metric(case, valuation)
    drawn = {
        "ku": True,
        "growth": scenario.growth is not None,
        "fcf": True,
        "ebit": scenario.ebit is not None,
    }
    left, right = st.columns([1, 2], gap="large")
    with left:
        for pair in (("ku", "growth"), ("fcf", "ebit")):
            row(case, *(f"simulation.{name}" for name in pair if drawn[name]))
        row(case, "simulation.draws", "simulation.seed")
        st.caption(
            _(
                "Each spread is the standard deviation of an independent normal draw that moves all years "
                "together: in points for a rate, and as a share for FCF and EBIT. EBIT moves only the "
                "shields."
            )
        )
        if scenario.terminal and scenario.growth is None:
            st.caption(
                _("The terminal value that you gave stays fixed, so the true spread is wider than this.")
            )
    spreads = Spreads(**{name: case.number(f"simulation.{name}") for name, used in drawn.items() if used})
    settings = (metric, spreads, int(case.number("simulation.draws")), int(case.number("simulation.seed")))
    with right, refusals_shown(case):
        with st.container():
            run = case.remember("simulation", lambda: _run(valuation, *settings), *settings)
        digits = metric_digits(valuation, metric)
        items = [
            (
                _("Draws with no answer"),
                _("{failed} of {draws}", failed=Count(run.draws - run.answered), draws=Count(run.draws)),
            )
        ]
        if run.answered:
            items += [
                (_("Mean"), local.amount(run.mean, digits)),
                (_("Median"), local.amount(run.percentiles[2], digits)),
            ]
        if run.negative_npv is not None:
            items.append((_("Chance of a negative NPV"), local.rate(run.negative_npv, 1)))
        figures(*items[1:], items[0])
        for count, reason in run.failures:
            st.warning(
                plain(
                    _(
                        "{count} draws have no answer and are left out of the figures. The first: {reason}",
                        count=Count(count),
                        reason=reason,
                    )
                )
            )
        if scenario.investment is None:
            st.caption(_("Give an investment to see the chance of a negative NPV."))
        if run.answered:
            _distribution(valuation, metric, run)
