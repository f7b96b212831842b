"""Why a cost of equity lies below Ku, which a reader would otherwise take for a mistake."""

from collections.abc import Iterator

import numpy as np

from valuation.messages import Message, Rate
from valuation.model.result import Valuation


def why_ke_is_below_ku(valuation: Valuation) -> Iterator[Message]:
    """For the first such year, from the signs in Ke − Ku = [(Ku − Kd)·D − Π]/(Vu + A − D)."""
    result = valuation.result
    below = np.flatnonzero(np.array(result.ke, dtype=float) < np.array(result.ku) - 1e-9)
    if not below.size:
        return
    row = int(below[0])
    ku, kd, debt = result.ku[row], valuation.inputs.kd[row, 0], result.debt[row]
    if debt < 0 and kd < ku:
        why = Message("The firm holds net cash, which makes its shares safer than its business.")
    elif debt > 0 and kd > ku:
        why = Message("With Kd above Ku, lenders take risk off the shareholders.")
    else:
        why = Message("The tax shields, being safer than the business, take off more risk than debt adds.")
    yield Message(
        "In year {year} Ke is {ke}, below Ku at {ku}. {why}",
        year=row + 1,
        ke=Rate(result.ke[row] or 0),
        ku=Rate(ku),
        why=why,
    )
