"""The public functions beyond `value`. `valuation` exports them, and docs/notebook.md describes them."""

from valuation.notebook.exchange import link, load, read_forecast, save, write_workbook
from valuation.notebook.questions import compare_theories, sensitivity, simulate

__all__ = [
    "compare_theories",
    "link",
    "load",
    "read_forecast",
    "save",
    "sensitivity",
    "simulate",
    "write_workbook",
]
