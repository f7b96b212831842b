"""Timings that can be compared: the contenders take turns, so that a busy moment falls on all alike."""

import random
from collections.abc import Callable, Sequence
from time import perf_counter

import numpy as np
from numpy.typing import NDArray


def in_turns(trials: Sequence[Callable[[], float | Sequence[float]]], rounds: int) -> NDArray[np.float64]:
    """The median of what each trial returns. Each round has its own order; the first is a warm-up."""
    results: list[list[float | Sequence[float]]] = [[] for _ in trials]
    shuffler = random.Random(0)
    for _ in range(rounds + 1):
        for place in shuffler.sample(range(len(trials)), len(trials)):
            results[place].append(trials[place]())
    return np.median(np.array(results)[:, 1:], axis=1)


def timed(work: Callable[[], object], calls: int = 1) -> Callable[[], float]:
    """A trial that gives the seconds for one call."""

    def trial() -> float:
        start = perf_counter()
        for _ in range(calls):
            work()
        return (perf_counter() - start) / calls

    return trial
