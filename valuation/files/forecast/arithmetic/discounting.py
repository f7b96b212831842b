"""Which cells a workbook discounts. It may show that in four ways, none of which needs a label.

A line of present values, a line of factors, a formula such as NPV, or a cell that holds the sum.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain, islice

import numpy as np

from valuation.files.forecast.arithmetic.formulas import Call, calls
from valuation.files.forecast.arithmetic.numbers import NEAR, Figure, Floats, Numbers, distinct
from valuation.files.forecast.arithmetic.runs import Run, Runs
from valuation.files.forecast.arithmetic.schedule import AT_ONCE, fit
from valuation.files.forecast.cells import Percent
from valuation.files.forecast.spans import Span

MOST_HINTS = 25
"""Lines of present values or of factors that are followed up on one sheet."""
MOST_SUMMED = 300
"""Runs whose present value is looked for among the cells."""
LATEST_START = 16


class Weight(IntEnum):
    HINT = 0
    """Something other than discounting could leave the same trace."""
    FACTORS = 1
    """There are discount factors, and this is the likeliest line for them."""
    SURE = 2


@dataclass(frozen=True, eq=False)
class Discounting:
    span: Span
    factors: Floats | None
    """One for each cell, where the workbook shows a rate."""
    source: str
    """The cells that show it."""
    weight: Weight = Weight.SURE
    rate: Figure | None = None
    rounding: float = 0.0


def _is_level(worths: Floats) -> bool:
    """A line that happens to grow at the rate has equal present values, whose sum proves nothing."""
    return bool(np.allclose(worths, worths[0]))


def _falling(ratios: Floats) -> slice:
    """The longest stretch that could be discount factors. NaN, from a flow of zero, fits anywhere."""
    best, start, last = slice(0, 0), 0, np.inf
    for index, ratio in enumerate(ratios.tolist()):
        if ratio <= 0 or ratio > 1 + 1e-9:
            start, last = index + 1, np.inf
        elif ratio == ratio:
            start, last = index if ratio >= last * (1 - 1e-9) and index > start else start, ratio
            best = max(best, slice(start, index + 1), key=lambda part: part.stop - part.start)
    return best


def _stretch(numbers: Numbers, flows: Floats, present: Floats) -> tuple[int, Floats] | None:
    """Where discounting starts among some flows, and its factors from there."""
    ratios = present / np.where(flows == 0, np.nan, flows)
    part = _falling(np.where((flows == 0) & (present != 0), -1, ratios))
    known = np.flatnonzero(~np.isnan(ratios[part])) + part.start
    if len(known) < 2:
        return None
    logs = np.log(ratios[known])
    step = np.exp((logs[-1] - logs[-2]) / (known[-1] - known[-2]))
    start, factors = int(known[0]), np.exp(np.interp(np.arange(known[0], part.stop), known, logs)).tolist()
    # Before the stretch may come years with no flow, or a first flow cut down to what is left of its year.
    while start and factors[0] < step * (1 - NEAR) and (flows[start - 1] == 0 or 0 < ratios[start - 1] < 1):
        start -= 1
        factors.insert(0, factors[0] / step if flows[start] == 0 else ratios[start])
    # After it may come a last year whose present value includes the terminal value.
    if part.stop < len(flows) and abs(present[part.stop]) > abs(flows[part.stop]) * factors[-1] * (1 + NEAR):
        worth = present[part.stop] / (factors[-1] * step)
        if any(numbers.match(each, "terminal") for each in (worth, worth - flows[part.stop])):
            factors.append(factors[-1] * step)
    return (start, np.array(factors)) if step > 0.4 and factors[0] > step**3 * 0.05 else None


def _paired(
    numbers: Numbers, flows: Run, present: Run, shift: int = 0
) -> tuple[tuple[bool, ...], Discounting] | None:
    """The discounting that would turn one run into another, with how well the workbook bears it out."""
    places = [place for place in flows.span.places if place + shift in present.by_place]
    amounts = np.array([flows.by_place[place] for place in places])
    worths = np.array([present.by_place[place + shift] for place in places])
    if len(places) < 2 or "present" in flows.kinds or not (found := _stretch(numbers, amounts, worths)):
        return None
    start, factors = found
    part = slice(start, start + len(factors))
    sizes = np.abs(worths[part][worths[part] != 0])
    rounding = min(0.03, (present.rounding + flows.rounding * bool(present.rounding)) / sizes.min())
    schedule = fit(factors[int(factors[0] > 1 - 1e-9) :], numbers, rounding)
    regular, cell = len(schedule.rates) == 1, schedule.cell
    listed = len(factors) > 2 and bool((numbers.has(factors) | numbers.has(1 / factors))[1:].all())
    rated = bool(cell and cell.is_a("wacc", "ke") and (regular or len(factors) > 2))
    named = "present" in present.kinds
    summed = bool(numbers.has([worths[part].sum(), worths[part][1:].sum()]).any()) and len(factors) > 2
    whole = not AT_ONCE < schedule.timing.stub < 1
    if named:
        usual = regular and bool(cell or whole)
        steady = 0 < min(schedule.rates) > max(schedule.rates) / 3 and len(factors) > 3
        accepted = usual or rated or ("flow" in flows.kinds and (listed or steady))
    else:
        grows = bool(cell and cell.is_a("any growth") and not rated)
        accepted = len(factors) > 2 and (regular or rated) and bool(cell or (summed and whole))
        accepted &= not grows and not _is_level(sizes)
    if not accepted:
        return None
    source = present.span.over([place + shift for place in places[part]]).name
    weight = Weight.SURE if named or rated or (summed and cell) else Weight.HINT
    merit = (
        rated,
        regular and not schedule.error,
        listed,
        bool(cell),
        whole,
        "flow" in flows.kinds,
        not shift,
    )
    return merit, Discounting(flows.span.over(places[part]), factors, source, weight, rounding=rounding)


def _from_present_values(numbers: Numbers, runs: Runs, labelled: list[Run]) -> Iterator[Discounting]:
    partners: dict[Run, list[tuple[Run, int]]] = {}
    for flows, present in runs.geometric_pairs():
        partners.setdefault(present, []).append((flows, 0))
    hinted = [run for run in runs if "present" in run.kinds][:MOST_HINTS]
    factor_lines = [run for run in runs if "factor" in run.kinds][:MOST_HINTS]
    for present in dict.fromkeys([*hinted, *(run for line in factor_lines for run in runs.beside(line, 2))]):
        partners[present] = [(flows, 0) for flows in runs.beside(present)]
    for present, options in partners.items():
        found = [pair for flows, shift in options if (pair := _paired(numbers, flows, present, shift))]
        if not found and present in hinted:  # The flows may stand in another table.
            ends = [
                (flows, present.span.places[-1] - place)
                for flows in labelled
                for place in flows.span.places[-2:]
            ]
            found = [x for flows, shift in ends if (x := _paired(numbers, flows, present, shift)) and x[0][0]]
        if found:
            yield max(found, key=lambda pair: (pair[0][0], len(pair[1].span.places), *pair[0]))[1]


def _factor_lines(numbers: Numbers, runs: Runs) -> Iterator[tuple[Run, Floats, bool]]:
    """Runs that are discount factors, their inverses or their exponents, and whether they say so."""
    for run in runs:
        values = run.values
        if "time" in run.kinds and 0 <= values[0] <= 1 and (np.diff(values) > 0).all() and values[-1] < 1e3:
            for rate in distinct(numbers.rates("wacc"))[:4]:
                yield run, (1 + rate.value) ** -values, False
        elif 0.5 < values[0] < 2 and values.min() > 0:
            factors = values if values[1] < values[0] else 1 / values
            steps = factors[:-1] / factors[1:] - 1
            if "factor" in run.kinds or (len(steps) > 1 and numbers.has(steps[1:]).all()):
                yield run, factors, "factor" in run.kinds


def _from_factors(numbers: Numbers, runs: Runs) -> Iterator[Discounting]:
    for line, every, named in islice(_factor_lines(numbers, runs), MOST_HINTS):
        part = _falling(every)
        places, factors = line.span.places[part], every[part]
        if len(places) < 2:
            continue
        covering = [run for run in runs.beside(line) if run.by_place.keys() >= set(places)]
        covering = [run for run in covering if run.kinds.isdisjoint(("present", "factor", "time", "wacc"))]
        worths = {run: np.array([run.by_place[place] for place in places]) * factors for run in covering}
        summed = [run for run, each in worths.items() if numbers.has(each.sum()) and not _is_level(each)]
        above = [run for run in covering if run.span.index < line.span.index and not run.counts]
        likely = sorted(above, key=lambda run: "flow" not in run.kinds)[: int(named)]
        for run in summed or likely:
            rounding = line.rounding / factors.min() * named
            yield Discounting(
                run.span.over(places),
                factors,
                line.span.over(places).name,
                Weight.SURE if summed else Weight.FACTORS,
                None,
                rounding,
            )


def _from_call(numbers: Numbers, call: Call) -> Iterator[Discounting]:
    if len(call.flows.places) < 2:
        return
    rates = [call.rate] if call.rate is not None else distinct(numbers.rates("wacc"))[:4] * call.discounts
    if not rates:
        yield Discounting(call.flows, None, call.cell, Weight.SURE if call.discounts else Weight.HINT)
    for rate in rates:
        cell, value = (rate, rate.value) if isinstance(rate, Figure) else (None, rate)
        factors = (1 + value) ** -np.array(call.times) if 0 < value < 2 else None
        yield Discounting(call.flows, factors, call.cell, rate=cell)


def _from_sum(numbers: Numbers, run: Run, rates: list[Figure]) -> Iterator[Discounting]:
    """The longest stretch of a run whose present value, at one of the workbook's rates, is in a cell."""
    growth = 1 + np.array([rate.value for rate in rates])
    leads = np.array([1, 0.5, 0])
    factors = growth[None, :, None] ** -(leads[:, None, None] + np.arange(len(run.values)))
    for start in range(min(LATEST_START, len(run.values) - 2)):
        amounts = run.values[start:]
        sums = (factors[..., : len(amounts)] * amounts).cumsum(axis=-1)
        for end in range(len(amounts), max(2, len(amounts) - 3), -1):
            hits = np.argwhere(numbers.has(sums[..., end - 1]) & (np.count_nonzero(amounts[:end]) > 2))
            for lead, which in hits:
                total = numbers.match(sums[lead, which, end - 1], "npv", "present", "firm value")
                named = total and total.is_a("npv", "present", "firm value")
                if total and (named or not _is_level(amounts[:end] * factors[lead, which, :end])):
                    span = run.span.over(run.span.places[start : start + end])
                    yield Discounting(span, factors[lead, which, :end], total.name, rate=rates[which])
            if len(hits):
                return


def _likely_rates(numbers: Numbers) -> list[Figure]:
    """Those called discount rates or, if none is, the lone figures that could be one."""
    named = distinct([*numbers.rates("wacc"), *numbers.rates("ke"), *numbers.rates("rate")])
    if numbers.rates("wacc"):
        return named[:12]
    shares = numbers.cells[(numbers.values > 0.005) & (numbers.values < 0.6)][:2000].tolist()
    figures = [Figure(value, numbers.sheets[int(sheet)], int(r), int(c)) for value, sheet, r, c in shares]
    lone = [x for x in figures if not numbers.at(x.sheet, x.row, x.column + 1) and x.caption]
    lone.sort(key=lambda x: not isinstance(x.sheet.get(x.row, x.column), Percent))
    return distinct([*named[:12], *(x for x in lone if not numbers.at(x.sheet, x.row, x.column - 1))])[:24]


def find_discountings(numbers: Numbers, groups: list[Runs]) -> Iterator[Discounting]:
    """Every trace of discounting. Several may be of the same flows."""
    every = sorted(chain.from_iterable(groups), key=lambda run: "flow" not in run.kinds)
    every = [run for run in every if "present" not in run.kinds or "flow" in run.kinds]
    labelled = [run for run in every if "flow" in run.kinds][:MOST_HINTS]
    for call in calls(numbers):
        yield from _from_call(numbers, call)
    for runs in groups:
        yield from _from_present_values(numbers, runs, labelled)
        yield from _from_factors(numbers, runs)
    if rates := _likely_rates(numbers):
        for run in every[:MOST_SUMMED]:
            yield from _from_sum(numbers, run, rates)
