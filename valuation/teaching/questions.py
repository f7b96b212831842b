"""A question for a class: they predict what a change will do, and then see it made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from valuation.messages import Message

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Question(Generic[Outcome]):
    text: str
    start: dict[str, Any]
    changes: dict[str, Any]
    """Keys of the scenario to replace; None removes one."""
    predictions: Sequence[str]
    came_true: Callable[[Outcome, Outcome], int]
    """From the outcomes before and after, the place of the prediction that held."""
    answer: Callable[[Outcome, Outcome], Message]
    chart: str
    """The one of the page's charts that shows the change."""
    while_asking: str = "methods"
    """The only chart on show while they predict. It must not give the answer away."""

    @property
    def changed(self) -> dict[str, Any]:
        return {key: item for key, item in (self.start | self.changes).items() if item is not None}


def direction(before: float, after: float) -> int:
    """For predictions in the order: up, no change, down."""
    if abs(after - before) <= 1e-9 * max(abs(before), abs(after)):
        return 1
    return 0 if after > before else 2
