"""Seeded Monte Carlo draws, valued a few thousand at a time by the same engine as a single case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from valuation.analysis.drivers import measure, present_drivers, vary
from valuation.messages import Count, InputError, Message
from valuation.model.engine.arrays import Array
from valuation.model.engine.solve import NO_FAULT
from valuation.model.limits import MAX_DRAW_PERIODS
from valuation.model.result import Valuation

PERCENTILES = (5, 25, 50, 75, 95)
BINS = 50

# A chunk that fits the processor's cache is fastest; the cap on cells bounds memory for long forecasts.
CHUNK_DRAWS = 8000
CHUNK_CELLS = 200_000


@dataclass(frozen=True)
class Spreads:
    """Standard deviations of independent normal draws: in rate for the first two, in level for the rest."""

    ku: float = 0.0
    growth: float = 0.0
    fcf: float = 0.0
    ebit: float = 0.0


@dataclass(frozen=True)
class Simulation:
    """The draws that have an answer, summarised, and a count of the rest by cause."""

    draws: int
    answered: int
    failures: tuple[tuple[int, Message], ...]
    """How many draws met each refusal, and its sentence for the first of them."""
    mean: float | None = None
    percentiles: tuple[float, ...] = ()
    negative_npv: float | None = None
    counts: tuple[int, ...] = ()
    edges: tuple[float, ...] = ()
    beyond_edges: int = 0


def draw(valuation: Valuation, spreads: Spreads, count: int, seed: int) -> Iterator[dict[str, Array]]:
    """The drivers' values, chunk by chunk. A seed gives the same draws whatever the count or the spreads."""
    present = present_drivers(valuation)
    rate = "ku" if "ku" in present else "first_year_ke"
    deviations = {
        rate: spreads.ku,
        "growth": spreads.growth,
        "fcf_level": spreads.fcf,
        "ebit_level": spreads.ebit,
    }
    generator = np.random.default_rng(seed)
    size = min(CHUNK_DRAWS, CHUNK_CELLS // valuation.scenario.years)
    for done in range(0, count, size):
        normals = generator.standard_normal((min(size, count - done), len(deviations)))
        yield {
            key: present[key] + deviation * normals[:, i]
            for i, (key, deviation) in enumerate(deviations.items())
            if key in present and (deviation or key == rate)
        }


def refuse_too_many(count: int, years: int) -> None:
    if not 1 <= count * years <= MAX_DRAW_PERIODS:
        raise InputError(
            Message(
                "A simulation is limited to {limit} draw-periods. For this forecast, ask for 1 to {most} "
                "draws.",
                field="simulation.draws",
                limit=Count(MAX_DRAW_PERIODS),
                most=Count(MAX_DRAW_PERIODS // years),
            )
        )


def simulate(
    valuation: Valuation,
    metric: str,
    spreads: Spreads,
    count: int,
    seed: int,
    progress: Callable[[float], None] = lambda _: None,
) -> Simulation:
    """Value `count` draws. Beyond one chunk's workings, memory is one number for each draw."""
    scenario = valuation.scenario
    refuse_too_many(count, scenario.years)
    values = np.empty(count)
    failures: dict[int, tuple[int, Message]] = {}
    done = answered = losing = 0
    for settings in draw(valuation, spreads, count, seed):
        solution = vary(valuation, settings)
        good = solution.fault == NO_FAULT
        kept = measure(scenario, solution, metric)[good]
        values[answered : answered + kept.size] = kept
        answered, done = answered + kept.size, done + good.size
        if scenario.investment is not None:
            losing += int((measure(scenario, solution, "npv") < 0).sum())
        for fault in np.unique(solution.fault[~good]).tolist():
            hit = solution.fault == fault
            so_far, example = failures.get(fault, (0, solution.faults[fault].reason(int(hit.argmax()))))
            failures[fault] = (so_far + int(hit.sum()), example)
        progress(done / count)

    failed = tuple(failures.values())
    if not answered:
        return Simulation(count, 0, failed)
    values = values[:answered]
    mean = float(values.mean())
    low, *percentiles, high = np.percentile(values, (0.1, *PERCENTILES, 99.5), overwrite_input=True).tolist()
    # Growth near a discount rate gives a tail long enough to squeeze all else into one bar.
    margin = max((high - low) / BINS, 1e-6 * max(abs(low), abs(high)), 1e-9)
    counts, edges = np.histogram(values, BINS, (low - margin, high + margin))
    return Simulation(
        draws=count,
        answered=answered,
        failures=failed,
        mean=mean,
        percentiles=tuple(percentiles),
        negative_npv=None if scenario.investment is None else losing / answered,
        counts=tuple(counts.tolist()),
        edges=tuple(edges.tolist()),
        beyond_edges=answered - int(counts.sum()),
    )
