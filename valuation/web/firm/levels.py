"""One number for a whole column, so that a slider can move a debt plan and keep its shape."""

from typing import Any

from valuation.web.firm.fields import YEARS
from valuation.web.forms.field import is_number
from valuation.web.forms.form import Draft

DIGITS = 6


def level_of(cells: list[Any]) -> float:
    """The entry furthest from zero."""
    return max(filter(is_number, cells), key=abs, default=0.0)


def _scaled(cells: list[Any], level: float) -> list[Any]:
    """To a few digits, so that the table stays readable. The highest entry is the level exactly."""
    own = level_of(cells)
    if level == own:
        return list(cells)
    return [
        level if cell == own else float(f"{cell / own * level:.{DIGITS}g}") + 0.0 if is_number(cell) else cell
        for cell in cells
    ]


def shape_of(draft: Draft, key: str) -> list[Any]:
    """The column as it was last typed, however often it has been scaled since.

    A debt of nothing at all is taken to be repaid evenly, and any other such column to be level.
    """
    rows, typed = YEARS.rows(draft), draft.get(f"{key} as typed")
    cells = draft[f"{key}[]"][:rows]
    if typed and len(typed) == rows and _scaled(typed, level_of(cells)) == cells:
        return typed
    if level_of(cells):
        return cells
    is_repaid = key == "debt" and draft["ending"] == "none"
    return [1 - is_repaid * row / (rows - 1) if is_number(cell) else cell for row, cell in enumerate(cells)]


def set_level(draft: Draft, key: str, level: Any) -> None:
    """The draft gets new lists, so a shallow copy of one can be changed safely."""
    if is_number(level) and level_of(shape := shape_of(draft, key)):
        draft[f"{key} as typed"] = shape
        draft[f"{key}[]"] = _scaled(shape, level) + draft[f"{key}[]"][len(shape) :]
