"""Time and memory for ten times the periods, the draws and the file."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks.cases import SPREADS, firm, forecast_csv, forecast_xlsx
from benchmarks.report import Row, Settings, compared, megabytes
from benchmarks.timing import in_turns, timed
from valuation import Scenario, value
from valuation.analysis.simulation import simulate
from valuation.files.forecast import Choices, open_book, recognise
from valuation.model.result import appraise


def _peak(work: Callable[[], object]) -> int:
    """The most bytes that Python and NumPy hold at once for this work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _tenfold(what: str, work: Callable[[Any], object], small: Any, large: Any, rounds: int) -> Iterator[Row]:
    lesser, greater = partial(work, small), partial(work, large)
    # Ten calls of the small one take as long as the large one, and so meet as many interruptions.
    short, long = in_turns([timed(lesser, calls=10), timed(greater)], rounds)
    yield compared(f"{what}: time", long, "a tenth", short, 12)
    least, most = _peak(lesser), _peak(greater)
    against = f"a tenth: {megabytes(least)}"
    yield Row(f"{what}: memory", megabytes(most), against, most / least, "≤ 10×", most <= 10 * least)


def _read(data: bytes) -> None:
    if problems := recognise(open_book(data), Choices()).problems:
        raise RuntimeError(f"the forecast was refused: {problems}")


def measure(settings: Settings) -> Iterator[Row]:
    rounds = settings.rounds
    yield from _tenfold("600 periods", lambda given: value(Scenario(**given)), firm(60), firm(600), rounds)
    run = partial(simulate, appraise(Scenario(**firm())), "firm_value", SPREADS, seed=1)
    few = max(1, rounds // 3)
    yield from _tenfold("1,000,000 draws", run, 100_000, 1_000_000, few)
    for kind, write in (("CSV", forecast_csv), ("xlsx", forecast_xlsx)):
        yield from _tenfold(f"{kind} of 126,000 cells", _read, write(12_600), write(126_000), few)
