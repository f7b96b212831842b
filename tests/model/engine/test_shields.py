"""Shields really earned, Brazil's cap, the terminal period, and the closed forms that the papers give."""

import numpy as np
import pytest

from tests.support.scenarios import THEORIES, firm
from valuation import Scenario, value


def valued(**changes):
    return value(Scenario(**firm(**changes)))


def young_firm(**rules):
    return valued(
        fcf=[20, 60, 110, 130], ebit=[-30, 25, 140, 170], debt=[150, 150, 100, 50, 0], tax_rules=rules
    )


@pytest.mark.parametrize(
    ("rules", "shields", "firm_value"),
    [
        ({}, [0, 0, 9.6, 1.2], 234.1977),
        ({"carry_losses": False}, [0, 3.6, 2.4, 1.2], 231.9427),
        ({"loss_offset_limit": 0.3}, [0, 2.52, 7.08, 1.2], 234.4129),
        ({"lag": 1}, [0, 0, 0, 9.6], 233.3838),
    ],
)
def test_shields_really_earned(rules, shields, firm_value):
    """The worked example of docs/model.md."""
    result = young_firm(**rules)
    assert result.debt_shield == pytest.approx(shields)
    assert result.firm_value[0] == pytest.approx(firm_value, abs=5e-5)


def test_the_last_shield_arrives_after_the_forecast():
    assert young_firm(lag=1).debt_shield_value[-1] == pytest.approx(1.2 / 1.12)


@pytest.mark.parametrize(
    ("theory", "rate"), [("ku", 0.12), ("kd", 0.08), ("ke", 0.12), ("miles_ezzell", 0.08)]
)
def test_a_late_last_shield_is_discounted_under_its_theory(theory, rate):
    result = valued(debt_shield_rate=theory, tax_rules={"lag": 1}, terminal={"value": 500})
    assert result.firm_value[-1] == pytest.approx(500 + 0.3 * 0.08 * 50 / (1 + rate))


def test_opening_losses_put_the_shield_off():
    """The pool of 60 leaves 0, 40 and 50 to tax; after interest of 12, 8 and 4 it leaves 0, 20 and 46."""
    assert valued(ebit=50, tax_rules={"opening_losses": 60}).debt_shield == pytest.approx([0, 6, 1.2])


def test_ample_profit_changes_nothing():
    assert valued(ebit=1e15) == valued()


def test_the_cap_is_half_of_profit_or_of_reserves():
    jcp = {"rate": 0.1, "book_equity": 300, "legal_cap": True, "retained_earnings": [0, 50, 0]}
    paid = [0.5 * (52 - 12) * 0.91, 0.5 * 50, 0.1 * 300]
    assert valued(ebit=[52, 48, 200], equity_interest=jcp).equity_shield == pytest.approx(
        np.multiply(0.3, paid)
    )


@pytest.mark.parametrize(("ebit", "next_jcp"), [(44, 0.5 * 40 * 0.91 * 1.02), (500, 0.1 * 400)])
def test_a_cap_that_binds_in_the_last_year_lasts(ebit, next_jcp):
    jcp = {"rate": 0.1, "book_equity": [300, 300, 300, 400], "legal_cap": True}
    result = valued(ebit=ebit, equity_interest=jcp, terminal={"growth": 0.02})
    assert result.equity_shield_value[-1] == pytest.approx(0.3 * next_jcp / (0.12 - 0.02))


@pytest.mark.parametrize(
    ("theory", "lag"), [(t, lag) for t in THEORIES for lag in (0, 1) if not lag or t != "fernandez"]
)
def test_terminal_growth_is_600_years_spelled_out(theory, lag):
    growth = (1.01 ** np.arange(1, 598)).tolist()
    jcp = {"rate": 0.06, "book_equity": 200, "shield_rate": "ke"}
    common = {"debt_shield_rate": theory, "tax_rules": {"lag": lag}}
    short = valued(debt=[150, 100, 50, 80], terminal={"growth": 0.01}, equity_interest=jcp, **common)
    long = valued(
        fcf=[100, 110, 120, *np.multiply(120, growth)],
        debt=[150, 100, 50, 80, *np.multiply(80, growth[:-1]), 0],
        equity_interest=jcp | {"book_equity": [200] * 4 + np.multiply(200, growth).tolist()},
        **common,
    )
    assert short.firm_value == pytest.approx(long.firm_value[:4], rel=1e-12)
    assert short.ke == pytest.approx(long.ke[:3], rel=1e-12)


def test_ke_with_the_shield_at_ke_ignores_the_tax_rate():
    """Tham, Vélez-Pareja and Kolari (2010), eq. 3; with growth it is our extension."""
    r = valued(debt=[150, 100, 50, 60], debt_shield_rate="ke", terminal={"growth": 0.02})
    assert r.ke == pytest.approx(
        [0.12 + 0.04 * r.debt[t] / (r.unlevered_value[t] - r.debt[t]) for t in range(3)]
    )


def test_ke_with_the_shield_at_ku():
    """Vélez-Pareja and Tham (2005), eq. 7."""
    r = valued()
    assert r.ke == pytest.approx([0.12 + 0.04 * r.debt[t] / r.equity_value[t] for t in range(3)])
    assert r.wacc_ccf == r.ku


def test_a_level_perpetuity_at_kd_is_modigliani_and_miller():
    r = valued(fcf=[120], debt=400, debt_shield_rate="kd", terminal={"growth": 0})
    assert r.firm_value[0] == pytest.approx(1000 + 0.3 * 400)
    assert r.ke[0] == pytest.approx(0.12 + 0.04 * 0.7 * 400 / 720)
