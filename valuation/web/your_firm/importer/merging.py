"""What a new import keeps of the present case: everything that the file does not have its own of."""

from collections.abc import Iterator
from math import isclose
from typing import Any

from valuation.model.input_table import FIRM
from valuation.web.forms.form import Document, flatten

DISCOUNT_RATES = ("ku", "first_year_ke", "wacc")
RATES = (*DISCOUNT_RATES, "risk_free", "kd", "tax_rate", "debt_shield_rate")
FINANCING = ("debt", "leverage", "sweep")
_ASKED = ("format", "kind", "view", "fcf", "operations", "labels", "terminal", *FINANCING)
_OF_THE_FIRM = ("name", "currency", "investment", "cash", "shares")
_BRIDGE = ("cash", "bridge.debt", "bridge.claims", "bridge.assets")


def unflatten(inputs: dict[str, Any]) -> Document:
    document: Document = {}
    for key, item in inputs.items():
        group, _, name = key.rpartition(".")
        (document.setdefault(group, {}) if group else document)[name] = item
    return document


def own_inputs(present: Document, example: Document) -> Document:
    """The present case, less what only describes the page's example: its shares are nobody's."""
    if isinstance(wacc := present.get("wacc"), dict) and (leverage := present.get("leverage")):
        # A WACC with no weight was measured at the target leverage, which the import may replace.
        weight = leverage[0] if isinstance(leverage, list) else leverage
        present = present | {"wacc": {"weight": weight} | wacc}
    if any(present.get(key) != example.get(key) for key in ("fcf", "operations")):
        return present
    borrowed = (*_OF_THE_FIRM, *FINANCING, "bridge", "timing")
    return {key: item for key, item in present.items() if key not in borrowed or item != example.get(key)}


def _fitted(inputs: Document, periods: int) -> Iterator[tuple[str, Any]]:
    """Lists of another length do not fit. A rate then keeps its first entry, and amounts are dropped."""
    for key, item in flatten(inputs):
        declared = FIRM.get(key)
        if not declared or item in (None, "", [], declared.default):
            continue
        if declared.first is None or not isinstance(item, list) or len(item) == periods + 1 - declared.first:
            yield key, item
        elif declared.kind == "rate":
            yield key, item[0]


def own_financing(own: Document, periods: int) -> Document:
    """The present debt plan, if it fits this many periods."""
    return unflatten(dict(_fitted({key: own[key] for key in FINANCING if key in own}, periods)))


def kept(own: Document, imported: Document) -> dict[str, Any]:
    """By key, the inputs that carry over beside those that were imported."""
    new = dict(flatten(imported))
    replaced = [*_ASKED, *new]
    if "wacc" in imported:  # Its timing, even the usual one, is part of how it discounts.
        replaced += [*DISCOUNT_RATES, "timing"]
    if (own.get("timing") or {}).get("per_year", 1) != new.get("timing.per_year", 1):
        replaced.append("timing")
    if new.keys() & set(_BRIDGE):  # Net debt from one and cash from the other would count the cash twice.
        replaced += _BRIDGE
    if "shares" in new and not (
        isinstance(own.get("shares"), int | float) and isclose(own["shares"], new["shares"], rel_tol=0.1)
    ):
        replaced += ["bridge.price", "bridge.options"]  # They are those of another share.
    inputs = dict(_fitted(own, len(imported["fcf"])))
    inputs = {key: item for key, item in inputs.items() if not {key, key.partition(".")[0]} & set(replaced)}
    return {key: item for key, item in inputs.items() if _has_what_it_needs(key, inputs | new)}


def _has_what_it_needs(key: str, inputs: dict[str, Any]) -> bool:
    if key.startswith("equity_interest."):
        return "equity_interest.book_equity" in inputs and ("ebit" in inputs or not key.endswith("legal_cap"))
    return "shares" in inputs or key not in ("bridge.price", "bridge.options")


def is_rate(key: str) -> bool:
    return key.partition(".")[0] in RATES


def merged(imported: Document, inputs: dict[str, Any]) -> Document:
    return unflatten(inputs | dict(flatten(imported)))
