"""The firms and files that are measured."""

import io
import random
from typing import Any

import numpy as np
import xlsxwriter

from valuation.analysis.simulation import Spreads

SPREADS = Spreads(ku=0.01, growth=0.005, fcf=0.1)


def firm(years: int = 10, size: float = 100) -> dict[str, Any]:
    """A scenario with a debt schedule and terminal growth."""
    return {
        "format": 1,
        "kind": "firm",
        "fcf": (size * np.linspace(1, 1.5, years)).round(2).tolist(),
        "debt": (size * np.linspace(4, 2, years + 1)).round(2).tolist(),
        "ku": 0.12,
        "kd": 0.07,
        "tax_rate": 0.3,
        "terminal": {"growth": 0.02},
    }


def iterating_firm() -> dict[str, Any]:
    """Ten years that the engine must solve for: target leverage, with shields limited by EBIT."""
    return {key: item for key, item in firm().items() if key != "debt"} | {
        "leverage": 0.4,
        "ebit": [10, 20, 30, 40, 60, 80, 100, 120, 140, 160],
    }


def _forecast_rows(cells: int) -> list[list[Any]]:
    """Forty years of cash flow and debt, above as many other lines as make up the count of cells."""
    given, draw = firm(40), random.Random(0)
    rows = [["Year", *range(41)], ["Free cash flow", -900, *given["fcf"]], ["Debt", *given["debt"]]]
    for line in range(cells // 42 - len(rows)):
        rows.append([f"Account {line}", *(draw.uniform(0, 1000) for _ in range(41))])
    return rows


def forecast_csv(cells: int) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in _forecast_rows(cells)).encode()


def forecast_xlsx(cells: int, sheets: int = 1) -> bytes:
    """A workbook with this many filled cells on each sheet."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for _ in range(sheets):
            sheet = book.add_worksheet()
            for place, row in enumerate(_forecast_rows(cells)):
                sheet.write_row(place, 0, row)
    return file.getvalue()
