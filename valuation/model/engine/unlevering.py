"""From an analyst's WACC, or the beta that builds it, to Ku."""

from valuation.model.engine.arrays import Array
from valuation.model.engine.inputs import Inputs


def ke_from_beta(inputs: Inputs) -> Array:
    """The CAPM, with a premium for country or size added as it is."""
    assert inputs.beta is not None and inputs.risk_free is not None
    assert inputs.market_premium is not None and inputs.extra_premium is not None
    return inputs.risk_free + inputs.beta * inputs.market_premium + inputs.extra_premium


def textbook_wacc(ke: Array, kd: Array, tax: Array, weight: Array) -> Array:
    return ke * (1 - weight) + kd * (1 - tax) * weight


def ke_from_wacc(wacc: Array, kd: Array, tax: Array, weight: Array) -> Array:
    return (wacc - kd * (1 - tax) * weight) / (1 - weight)


def unlevered(wacc: Array, kd: Array, tax: Array, weight: Array) -> Array:
    """Ku = WACC + T·Kd·D/V, all in the rates of one step.

    A single WACC presumes debt kept at its weight, and then the shield is as risky as the firm. So this is
    the way back to Ku whichever theory goes on to value the shield.
    """
    return wacc + tax * kd * weight
