"""A sign of life from the solver, for batches that take seconds."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count

Progress = Callable[[float], None]

HALFWAY = 80
"""Passes after which a slow batch is typically half done."""

_LISTENER: ContextVar[Callable[[], None] | None] = ContextVar("listener", default=None)


def beat() -> None:
    """One more pass over the dates is done."""
    if listener := _LISTENER.get():
        listener()


@contextmanager
def reporting_to(progress: Progress | None) -> Iterator[None]:
    """Tell `progress` the share of the work that is done, and 1 at the end.

    A solver cannot know how many passes it still needs, so the share is an estimate. It only ever rises.
    """
    if progress is None:
        yield
        return
    passes = count(1)
    token = _LISTENER.set(lambda: progress(1 - HALFWAY / (HALFWAY + next(passes))))
    try:
        yield
    finally:
        _LISTENER.reset(token)
    progress(1.0)
