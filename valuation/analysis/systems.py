"""Classical and integrated taxes compared: the tables and curves of Niño, Zurita and Castillo (2014)."""

import numpy as np

from valuation.analysis.theories import Curve, ratios_around
from valuation.messages import InputError, Message
from valuation.model.engine.arrays import Array
from valuation.model.scenario import TaxSystem
from valuation.model.tax_system import GrowingFirm, TaxSystemResult, value_tax_system

CREDITS = {"classical": 0.0, "integrated": 1.0}


def variant(case: TaxSystem, **changes: object) -> TaxSystemResult | Message:
    """The case with other inputs, all within their ranges; or the reason that it then has no value."""
    try:
        return value_tax_system(case.model_copy(update=changes))
    except InputError as error:
        return error.problems[0]


def credits_to_compare(case: TaxSystem) -> dict[str, float]:
    """The paper's two systems, and the user's own if it lies between them."""
    return CREDITS if case.credit in CREDITS.values() else CREDITS | {"partial": case.credit}


def chilean_credit(dividend_tax: float) -> float:
    """Our c for a system that grosses up by the whole corporate tax and credits 65% of it."""
    return 1 - 0.35 / (1 - dividend_tax)


def cash_by_year(case: TaxSystem, years: int) -> dict[str, Array]:
    """Who gets the firm's cash in years 1.., before personal taxes (tables 2 to 5)."""
    firm = GrowingFirm(case)
    g = firm.growth
    first = {
        "ebit": firm.ebit,
        "reinvested": (case.investment - case.debt) * g,
        "dividends": firm.dividend,
        "interest": firm.interest,
        "government": firm.effective_tax * (firm.ebit - firm.interest),
        "new_debt": case.debt * g,
        "debt": case.debt * (1 + g),
        "assets": case.investment * (1 + g),
    }
    return {name: figure * (1 + g) ** np.arange(years) for name, figure in first.items()}


def gain_against_retention(case: TaxSystem, credit: float) -> tuple[Array, Array]:
    """Tg as retention rises, up to where growth comes within a point of a discount rate."""
    points = []
    for retention in sorted({*np.linspace(0, 1, 51).tolist(), case.retention}):
        firm = GrowingFirm(case.model_copy(update={"retention": retention, "credit": credit}))
        near_the_pole = min(case.ku, firm.shield_rate) - firm.growth < 0.01 and retention > case.retention
        if not near_the_pole and firm.growth < case.ku and firm.gain_per_debt is not None:
            points.append((retention, firm.gain_per_debt))
    retentions, gains = np.array(points).reshape(-1, 2).T
    return retentions, gains


def debt_to_equity(case: TaxSystem) -> float | None:
    """B/P before personal taxes; None where equity is worth nothing."""
    firm = GrowingFirm(case)
    return firm.market_debt / firm.equity_before_personal if firm.equity_before_personal > 0 else None


def ke_against_leverage(case: TaxSystem, credit: float) -> Curve:
    """Ke against B/P as debt changes, with no personal taxes, where the paper's Ke applies."""
    plain = case.model_copy(update={"credit": credit, "interest_tax": 0.0, "dividend_tax": 0.0})
    unit = GrowingFirm(plain.model_copy(update={"debt": 1.0}))
    points = []
    if not isinstance(variant(unit.case), Message):
        for wanted in ratios_around(debt_to_equity(case)).tolist():
            # B = x·P and P = Vu + D·(shield − B) per unit of face debt, solved for D.
            per_unit = unit.market_debt - wanted * (unit.shield_before_personal - unit.market_debt)
            if per_unit > 0:
                debt = wanted * unit.unlevered_before_personal / per_unit
                points.append((wanted, GrowingFirm(plain.model_copy(update={"debt": debt})).ke))
    return Curve.of(*np.array(points, dtype=float).reshape(-1, 2).T)


def gain_as_misprinted(case: TaxSystem) -> float:
    """The paper's eq. 25 with equal personal taxes, exactly as printed, to set beside the right figure."""
    g = GrowingFirm(case).growth
    return 1 - (case.kd * (1 - case.retention * case.corporate_tax) - g) / (case.ku - g)
