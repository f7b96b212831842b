"""Bring in a workbook or pasted cells: see what was read and from where, correct it, then apply it."""

from valuation.web.your_firm.importer.dialog import open_importer

__all__ = ["open_importer"]
