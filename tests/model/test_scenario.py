import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from tests.support.scenarios import firm, tax_system, valid_scenarios
from valuation import InputError, Scenario, TaxSystem

JCP = {"rate": 0.08, "book_equity": 100}

REFUSED = [
    ({"taxrate": 0.3}, "taxrate", "nearest known one is “tax_rate”"),
    ({"KD": None}, "KD", "“kd”"),
    ({"growth": 0.02}, "growth", "“terminal.growth”"),
    ({"terminal": {"grwth": 0.02}}, "terminal.grwth", "“terminal.growth”"),
    ({"ku": [0.1, 0.1]}, "ku", "There are 2 entries. Give 3: one for each year from 1 to 3"),
    ({"debt": [1, 0]}, "debt", "Give 4: one for each year from 0 to 3"),
    ({"debt": [3, 2, 1], "terminal": {"growth": 0}}, "debt", "Give 4"),
    ({"ebit": []}, "ebit", "Give 3"),
    ({"equity_interest": JCP | {"book_equity": [1, 2]}}, "equity_interest.book_equity", "Give 4"),
    ({"fcf": []}, "fcf", "at least one year"),
    ({"fcf": 100}, "fcf", "Give a list"),
    ({"fcf": [1] * 601}, "fcf", "the limit is 600"),
    ({"fcf": [1, float("nan"), 3]}, "fcf", "Year 2: This is not a number"),
    ({"fcf": [1, 2, None]}, "fcf", "Year 3: Enter a number"),
    ({"fcf": np.ones((3, 2))}, "fcf", "Year 1"),
    ({"debt": [True, 0, 0, 0]}, "debt", "Year 0: “True” is not a number"),
    ({"kd": float("inf")}, "kd", "not a number"),
    ({"kd": np.True_}, "kd", "not a number"),
    ({"kd": "0.08"}, "kd", "“0.08” is not a number"),
    ({"kd": None}, "kd", "Enter the cost of debt"),
    ({"kd": Fraction(1, 10**30) - 1}, "kd", "above −100%"),
    ({"cash": 10**5000}, "cash", "too large"),
    ({"cash": [10**5000]}, "cash", "not a number"),
    ({"tax_rate": 30}, "tax_rate", "from 0% to just under 100%"),
    ({"debt": None, "leverage": 1}, "leverage", "less than 100%"),
    ({"shares": 0}, "shares", "above zero"),
    ({"leverage": 0.4}, "debt", "just one of a debt schedule, a target leverage"),
    ({"first_year_ke": 0.15}, "ku", "just one of Ku, the first year's Ke"),
    ({"terminal": {"growth": 0, "value": 1}}, "terminal", "just one of a growth rate, a terminal value"),
    ({"terminal": {"value": 1, "fcf": 1}}, "terminal.fcf", "needs a growth rate"),
    ({"terminal": 0.02}, "terminal", "in braces"),
    ({"debt_shield_rate": "myers"}, "debt_shield_rate", "ku, kd, ke, miles_ezzell, fernandez"),
    ({"equity_interest": JCP | {"shield_rate": "fernandez"}}, "equity_interest.shield_rate", "ku, kd, ke."),
    ({"equity_interest": {"rate": 0.08}}, "equity_interest.book_equity", "missing"),
    ({"tax_rules": {"lag": True}}, "tax_rules.lag", "0, 1"),
    ({"tax_rules": {"lag": 10**5000}}, "tax_rules.lag", "too large"),
    ({"tax_rules": {"carry_losses": "no"}}, "tax_rules.carry_losses", "true or false"),
    ({"format": 2}, "format", "not a choice"),
    ({"kind": np.ones(2)}, "kind", "not a choice"),
    ({"name": "x" * 201}, "name", "200 characters"),
]


@pytest.mark.parametrize(("changes", "field", "text"), REFUSED, ids=[field for _, field, _ in REFUSED])
def test_bad_input_is_refused_by_name(changes, field, text):
    with pytest.raises(InputError) as caught:
        Scenario(**firm() | changes)
    (problem,) = caught.value.problems
    assert problem.field == field
    assert text in problem


def test_every_bad_field_is_reported_at_once():
    with pytest.raises(InputError) as caught:
        Scenario(**firm(ku="x", kd=-2, tax_rate=1))
    assert [line.partition(":")[0] for line in str(caught.value).splitlines()] == ["ku", "kd", "tax_rate"]


def test_numpy_and_pandas_figures_become_plain_ones():
    given = Scenario(
        **firm(
            fcf=pd.Series([100, 110, 120]),
            debt=np.array([150, 100, 50, 0]),
            ku=np.float64(0.12),
            cash=np.float16(2),
            tax_rules={"lag": np.int64(1)},
        )
    )
    assert json.dumps(given.to_dict()) == json.dumps(Scenario(**firm(cash=2, tax_rules={"lag": 1})).to_dict())


def test_none_for_an_optional_key_means_its_default():
    optional = [
        "name",
        "leverage",
        "first_year_ke",
        "debt_shield_rate",
        "ebit",
        "tax_rules",
        "terminal",
        "cash",
    ]
    assert Scenario(**firm(), **dict.fromkeys(optional)) == Scenario(**firm())
    assert Scenario(**firm(tax_rules={"lag": None})) == Scenario(**firm())


def test_a_scenario_survives_its_file():
    for scenario in valid_scenarios(seed=4, count=30):
        assert Scenario(**json.loads(json.dumps(scenario.to_dict()))) == scenario


def test_a_scenario_is_frozen_and_keeps_no_hold_on_its_lists():
    case = firm()
    scenario = Scenario(**case)
    case["fcf"][0] = 0
    assert scenario.fcf == (100, 110, 120)
    with pytest.raises(ValidationError):
        scenario.ku = 0.2


def test_replace_removes_and_validates():
    scenario = Scenario(**firm())
    assert scenario.replace(debt=None, leverage=0.4) == Scenario(**firm(debt=None, leverage=0.4))
    with pytest.raises(InputError, match="Give 2"):
        scenario.replace(fcf=[1])


def test_the_kind_chooses_the_schema():
    assert isinstance(Scenario(**tax_system()), TaxSystem)
    with pytest.raises(InputError, match="“retention”"):
        Scenario(**tax_system(retension=0.1))


@pytest.mark.parametrize(("given", "meant"), [("share", "shares"), ("growth", "terminal.growth")])
def test_a_slip_of_one_letter_is_nearer_than_another_groups_key(given, meant):
    with pytest.raises(InputError, match=f"nearest known one is “{meant}”"):
        Scenario(fcf=[1], ku=0.1, **{given: 1})
