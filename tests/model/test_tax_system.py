"""Niño, Zurita and Castillo (2014). The paper has no numbers, so its limits and identities test it."""

import json
import random

import pytest

from tests.support.scenarios import tax_system
from valuation import InputError, Scenario, TaxSystem, value
from valuation.model.tax_system import GrowingFirm

POLICIES = {"fixed_growth": "kd", "constant_ratio": "ku"}


def valued(**changes):
    return value(TaxSystem(**tax_system(**changes)))


def random_systems(count):
    rng = random.Random(5)
    for _ in range(count):
        yield tax_system(
            return_on_investment=rng.uniform(0.1, 0.2),
            retention=rng.uniform(0, 0.3),
            corporate_tax=rng.uniform(0, 0.5),
            ku=rng.uniform(0.1, 0.15),
            kd=rng.uniform(0.07, 0.1),
            debt=rng.uniform(-100, 200),
            credit=rng.choice([0, 1, rng.random()]),
            debt_policy=rng.choice(list(POLICIES)),
        )


@pytest.mark.parametrize(
    ("credit", "policy", "unlevered", "gain", "firm", "ke"),
    [
        (0, "fixed_growth", 1235.2941, 0.533333, 1395.2941, 0.125113),
        (0, "constant_ratio", 1235.2941, 0.282353, 1320.0000, 0.131765),
        (1, "fixed_growth", 1764.7059, 0.133333, 1804.7059, 0.126912),
        (1, "constant_ratio", 1764.7059, 0.070588, 1785.8824, 0.128076),
    ],
)
def test_the_worked_example_of_the_manual(credit, policy, unlevered, gain, firm, ke):
    r = valued(credit=credit, debt_policy=policy)
    assert (r.unlevered_value, r.firm_value, r.equity_value) == pytest.approx(
        (unlevered, firm, firm - 300), abs=5e-5
    )
    assert (r.growth, r.gain_per_debt, r.ke) == pytest.approx((0.035, gain, ke), abs=5e-7)
    assert r.warnings == ()


def test_miller_1977():
    """Eq. 8."""
    r = valued(retention=0, interest_tax=0.4, dividend_tax=0.15)
    assert r.gain_per_debt == pytest.approx(1 - 0.7 * 0.85 / 0.6)
    assert r.unlevered_value == pytest.approx(200 * 0.7 * 0.85 / 0.12)


def test_modigliani_and_miller():
    """Eq. 9."""
    r = valued(retention=0)
    assert r.firm_value == pytest.approx(200 * 0.7 / 0.12 + 0.3 * 300)
    assert r.ke == pytest.approx(0.12 + 0.04 * 0.7 * 300 / r.equity_value)


def test_ruback():
    """Eq. 16."""
    r = valued(retention=0, debt_policy="constant_ratio")
    assert r.gain_per_debt == pytest.approx(0.3 * 0.08 / 0.12)
    assert r.ke == pytest.approx(0.12 + 0.04 * 300 / r.equity_value)


@pytest.mark.parametrize("policy", POLICIES)
def test_integration_with_full_payout_leaves_no_gain_from_debt(policy):
    """Eqs. 24 and 29."""
    r = valued(credit=1, retention=0, debt_policy=policy, interest_tax=0.2, dividend_tax=0.2)
    assert r.firm_value == pytest.approx(200 * 0.8 / 0.12)


def test_integration_with_unequal_personal_taxes():
    """Eq. 20 as printed."""
    r = valued(credit=1, interest_tax=0.4, dividend_tax=0.15)
    assert r.gain_per_debt == pytest.approx(1 - (0.08 * (1 - 0.25 * 0.3) - 0.035) * 0.85 / (0.6 * 0.045))


def test_the_general_engine_gives_the_same_value_and_ke():
    for case in random_systems(100):
        k, tax, credit = case["retention"], case["corporate_tax"], case["credit"]
        growth = k * (1 - tax) * case["return_on_investment"]
        same_firm = Scenario(
            fcf=[1000 * case["return_on_investment"] * (1 - k) * (1 - tax + credit * tax)],
            debt=[case["debt"], case["debt"] * (1 + growth)],
            ku=case["ku"],
            kd=case["kd"],
            tax_rate=tax * (1 - credit * (1 - k)),
            debt_shield_rate=POLICIES[case["debt_policy"]],
            terminal={"growth": growth},
        )
        engine, r = value(same_firm), value(TaxSystem(**case))
        assert (r.firm_value, r.ke) == pytest.approx((engine.firm_value[0], engine.ke[0]), rel=1e-11)


@pytest.mark.parametrize("coupon", [None, 0, 0.05, 0.11])
def test_discounted_dividends_equal_apv_less_debt(coupon):
    for case in random_systems(50):
        system = TaxSystem(**case, coupon=coupon)
        assert GrowingFirm(system).discounted_dividends == pytest.approx(
            value(system).equity_value, rel=1e-10
        )


def test_equal_personal_taxes_leave_ke_alone_and_unequal_ones_leave_none():
    assert valued(interest_tax=0.2, dividend_tax=0.2).ke == valued().ke
    assert valued(interest_tax=0.2).ke is None


@pytest.mark.parametrize(
    ("changes", "field", "text"),
    [
        ({"retention": 0.9}, "retention", "not below Ku"),
        ({"retention": 0.6}, "retention", "not below Kd"),
        ({"retention": 0.5, "corporate_tax": 0, "interest_tax": 0.2}, "retention", "not below Kd"),
        ({"coupon": -0.01}, "coupon", "a coupon of zero or more"),
    ],
)
def test_refusals(changes, field, text):
    with pytest.raises(InputError, match=f"^{field}: .*{text}"):
        valued(**changes)


@pytest.mark.parametrize("nil", [{"debt": 0}, {"corporate_tax": 0}])
def test_growth_above_kd_is_valued_when_there_is_no_shield_to_discount(nil):
    r = valued(retention=0.4, kd=0.05, **nil)
    assert r.firm_value == r.unlevered_value
    assert r.warnings == ()


@pytest.mark.parametrize(
    ("changes", "field", "text", "has_ke"),
    [
        ({"coupon": 0.1}, "coupon", "coupon differs", True),
        ({"kd": 0.13}, "kd", "Kd is above Ku", True),
        ({"retention": 0.53}, "retention", "within a point", True),
        ({"debt": 2400, "kd": 0.09}, "debt", "Interest exceeds EBIT", True),
        ({"dividend_tax": 0.1}, "dividend_tax", "only for equal personal taxes", False),
        ({"debt": 2000, "debt_policy": "constant_ratio"}, "debt", "has no Ke", False),
        ({"debt": 2000, "interest_tax": 0.4, "dividend_tax": 0.4}, "debt", "After personal taxes", True),
        ({"debt": 0, "retention": 1, "return_on_investment": 0.1}, "retention", "pays no dividend", False),
    ],
)
def test_warnings(changes, field, text, has_ke):
    r = valued(**changes)
    assert [warning.field for warning in r.warnings if text in warning] == [field]
    assert (r.ke is not None) == has_ke


def test_a_different_coupon_is_no_concern_without_growth():
    r = valued(coupon=0.1, retention=0)
    assert r.firm_value - r.equity_value == pytest.approx(300 * 0.1 / 0.08)
    assert r.warnings == ()


def test_json_and_frame_hold_the_documented_keys():
    keys = ["growth", "unlevered_value", "gain_per_debt", "firm_value", "equity_value", "ke"]
    r = valued(dividend_tax=0.1)
    assert list(json.loads(json.dumps(r.to_dict(), allow_nan=False))) == [*keys, "warnings"]
    assert list(r.to_frame().columns) == keys
