"""WACC Lab's model: four valuation methods that give one value, with no circular reference.

The names exported here are the public API. Every other module is internal.
"""

from typing import overload

from valuation.messages import InputError
from valuation.model.result import Result, value_firm
from valuation.model.scenario import Scenario, TaxSystem
from valuation.model.tax_system import TaxSystemResult, value_tax_system

__all__ = ["InputError", "Result", "Scenario", "TaxSystem", "TaxSystemResult", "value"]


@overload
def value(scenario: Scenario) -> Result: ...
@overload
def value(scenario: TaxSystem) -> TaxSystemResult: ...
def value(scenario: Scenario | TaxSystem) -> Result | TaxSystemResult:
    """Value a scenario. Raises `InputError`, naming the field and the year, where the model ends."""
    return value_tax_system(scenario) if isinstance(scenario, TaxSystem) else value_firm(scenario)
