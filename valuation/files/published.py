"""Published examples, with their figures exactly as the sources print them."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Published:
    source: str
    scenario: dict[str, Any]
    printed: dict[str, list[str]]
    """By result key, from the first date or year on."""


@cache
def published() -> dict[str, Published]:
    cases = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
    return {case.pop("id"): Published(**case) for case in cases}


def decimals(printed: str) -> int:
    return len(printed.partition(".")[2])


def matches(printed: str, computed: float) -> bool:
    """Whether a figure is within half a unit of the last digit printed."""
    return abs(float(printed) - computed) <= 0.5000001 * 10.0 ** -decimals(printed)
