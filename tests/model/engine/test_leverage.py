"""Debt as a target share of value, and Ku from Ke."""

import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from tests.support.reference import reference
from tests.support.scenarios import EQUITY_THEORIES, THEORIES, firm
from valuation import InputError, Scenario, value

TERMINALS = {"none": None, "growth": {"growth": 0.03}, "value": {"value": 900}}


def levered(leverage, **changes):
    return firm(debt=None, leverage=leverage, **changes)


def assert_on_target(case):
    """The debt found meets the target, and the second derivation values that schedule the same."""
    result = value(Scenario(**case))
    dates = len(case["fcf"]) + ("terminal" in case)
    schedule = {key: item for key, item in case.items() if key != "leverage"}
    firm_value = reference(schedule | {"debt": result.debt, "ku": result.ku})["firm_value"]
    assert_allclose(result.firm_value, firm_value, rtol=1e-11)
    assert_allclose(
        [result.debt[t] / result.firm_value[t] for t in range(dates)], case["leverage"], rtol=0, atol=1e-12
    )
    return result


@pytest.mark.parametrize("terminal", TERMINALS)
@pytest.mark.parametrize("equity_theory", EQUITY_THEORIES)
@pytest.mark.parametrize("theory", THEORIES)
def test_the_target_is_met_with_losses_lag_and_cap(theory, equity_theory, terminal):
    hard_times = {
        "ebit": [-10, 45, 60],
        "tax_rules": {"lag": 1, "opening_losses": 5, "loss_offset_limit": 0.3},
    }
    case = levered(
        [0.6, 0.3, 0.5, 0.4][: 3 + (terminal != "none")],
        debt_shield_rate=theory,
        terminal=TERMINALS[terminal],
        equity_interest={"rate": 0.09, "book_equity": 700, "shield_rate": equity_theory, "legal_cap": True},
        **({"ebit": 110} if theory == "fernandez" else hard_times),
    )
    assert assert_on_target(case).equity_shield[-1] < 0.3 * 0.09 * 700


@pytest.mark.parametrize(
    ("theory", "wacc"),
    [
        ("ku", 0.12 - 0.4 * 0.3 * 0.08),  # Harris and Pringle
        ("miles_ezzell", 0.12 - 0.4 * 0.3 * 0.08 * 1.12 / 1.08),
        ("fernandez", 0.12 * (1 - 0.4 * 0.3)),
    ],
)
def test_constant_leverage_gives_the_textbook_wacc(theory, wacc):
    assert value(Scenario(**levered(0.4, debt_shield_rate=theory))).wacc == pytest.approx([wacc] * 3)


@pytest.mark.parametrize("growth", [0.05, 0.06, 0.063, 0.064])
def test_a_late_shield_settles_even_when_it_is_most_of_the_value(growth):
    case = levered(0.65, debt_shield_rate="kd", tax_rules={"lag": 1}, terminal={"growth": growth})
    assert assert_on_target(case).firm_value[0] > 0


def test_a_shield_that_is_never_earned_does_not_hide_the_solution():
    case = levered(0.786, fcf=[111, 185], ku=[0.195, 0.114], kd=0.233, tax_rate=0.44, debt_shield_rate="ke")
    assert assert_on_target(case | {"ebit": [46.8, -71.7]}).debt_shield[1] == 0


def test_a_sweep_that_strays_is_corrected_by_the_next():
    rules = {"ebit": [-404, 127, -617, 1700], "tax_rules": {"lag": 1, "opening_losses": 1400}}
    case = levered(-1.28, fcf=[1060, 2510, 2750, 1290], kd=0.285, tax_rate=0.715, debt_shield_rate="ke")
    assert assert_on_target(case | rules | {"ku": 0.121}).firm_value[0] > 0


def test_a_nil_shield_at_ke_leaves_the_unlevered_value_whatever_ke_is():
    case = levered(-1.5, kd=0, debt_shield_rate="ke", terminal={"growth": 0.05})
    result = assert_on_target(case)
    assert result.firm_value == result.unlevered_value


def test_net_cash_at_ke_takes_the_root_at_which_the_firm_is_worth_something():
    """As Ke nears g, net cash's negative shield gives a second root, with a firm worth less than nothing."""
    case = levered(-0.5, ku=0.1, kd=0.05, tax_rate=0.01, debt_shield_rate="ke", terminal={"growth": 0.08})
    assert assert_on_target(case).firm_value[0] > 0


def test_a_worthless_business_gets_no_value_from_a_ke_near_minus_100_percent():
    with pytest.raises(InputError, match="At the start of year 1, debt"):
        value(Scenario(**levered(0.5, fcf=[-100], debt_shield_rate="ke")))


def test_no_debt_after_the_forecast_lets_growth_equal_kd():
    for equity_theory in EQUITY_THEORIES:
        jcp = {"rate": 0.05, "book_equity": [100, 100, 100, 0], "shield_rate": equity_theory}
        case = levered(
            [0.4, 0.4, 0.4, 0], debt_shield_rate="kd", equity_interest=jcp, terminal={"growth": 0.08}
        )
        assert assert_on_target(case).debt_shield_value[-1] == 0


@pytest.mark.parametrize("theory", ["ku", "ke"])
def test_600_years_with_everything_to_solve_for(theory):
    ebit = [-40, 90, 20] * 200
    case = levered(0.4, fcf=[100] * 600, ebit=ebit, ku=None, first_year_ke=0.15, debt_shield_rate=theory)
    assert assert_on_target(case).ke[0] == pytest.approx(0.15, abs=1e-10)


@pytest.mark.parametrize(
    ("changes", "ku"),
    [
        ({"debt": -100}, 0.12),
        ({"kd": 0.2}, 0.12),
        ({}, -0.05),
        ({"debt": 50, "terminal": {"growth": 0.1}}, 0.101),
    ],
    ids=["net cash", "Kd above Ku", "negative Ku", "Ku just above growth"],
)
def test_ku_is_found_in_unusual_places(changes, ku):
    ke = reference(firm(ku=ku, **changes))["ke"][0]
    assert value(Scenario(**firm(ku=None, first_year_ke=ke, **changes))).ku[0] == pytest.approx(ku, abs=1e-11)


def swamped(book_equity):
    jcp = {"rate": 0.08, "book_equity": book_equity, "shield_rate": "ke"}
    return Scenario(**levered(0.4, fcf=[100], equity_interest=jcp, terminal={"growth": 0}))


@pytest.mark.parametrize("book_equity", [1e7, 1e9, 1e10])
def test_a_vast_shield_at_ke_is_not_mistaken_for_no_solution(book_equity):
    """With Ke = Ku + (Ku − Kd)·D/gap, the gap Vu + T·Kd·D/Ku − D is the root of one equation."""

    def debt(gap):
        return (100 / 0.12 - gap) / (1 - 0.3 * 0.08 / 0.12)

    def miss(gap):
        shield = 0.3 * 0.08 * book_equity / (0.12 + 0.04 * debt(gap) / gap)
        return debt(gap) - 0.4 * (debt(gap) + gap + shield)

    expected = debt(brentq(miss, 1e-12, 100, xtol=1e-24)) / 0.4
    assert value(swamped(book_equity)).firm_value[0] == pytest.approx(expected, rel=1e-7)


def test_a_shield_too_vast_to_compute_is_refused_as_that():
    with pytest.raises(InputError, match="Check the book equity and its unit"):
        value(swamped(1e14))


def late_and_swamped(book_equity, terminal):
    jcp = {"rate": 0.08, "book_equity": book_equity, "shield_rate": "ke"}
    case = levered(0.28, fcf=[148.8], ku=0.104, equity_interest=jcp, tax_rules={"lag": 1}, terminal=terminal)
    return Scenario(**case)


def test_sweeps_that_have_only_rounding_left_do_not_lose_the_solution():
    """The debt is that of Newton's method in 50 digits. Vu + A exceeds it by 0.027."""
    for book_equity in range(97_397_500, 97_397_540):
        debt = value(late_and_swamped(book_equity, {"value": 900})).debt[0]
        assert debt == pytest.approx(969.0545, abs=1e-4)


@pytest.mark.parametrize(
    ("fcf", "ku", "leverage", "ebit", "growth", "book_equity", "debt"),
    [
        ([83.2], 0.097, 0.51, 636, 0.022, 256_679_256, [1889.344803138, 2164.703245390]),
        (
            [144.8, 119.6],
            0.141,
            0.41,
            17,
            0.008,
            773_311_869,
            [987.919703159, 1117.410946504, 1360.371732063],
        ),
    ],
)
def test_a_vast_shield_that_starts_after_the_forecast(fcf, ku, leverage, ebit, growth, book_equity, debt):
    """The debt is that of Newton's method in 50 digits, followed up from a small book equity."""
    case = levered(leverage, fcf=fcf, ku=ku, kd=0.057, ebit=ebit, debt_shield_rate="kd", tax_rules={"lag": 1})
    jcp = {"rate": 0.08, "book_equity": book_equity, "shield_rate": "ke"}
    result = value(Scenario(**case, equity_interest=jcp, terminal={"growth": growth}))
    assert result.debt == pytest.approx(debt, rel=1e-11)


def test_a_target_beyond_the_last_debt_that_has_a_ke_is_refused():
    """Followed in 50 digits, the solution ends at a book equity of 2.5e7, where Vu + A = D at date N+1."""
    case = {
        "fcf": [122.3, 98.2, 51.6],
        "ku": 0.134,
        "kd": 0.06,
        "tax_rate": 0.3,
        "leverage": 0.77,
        "debt_shield_rate": "miles_ezzell",
        "tax_rules": {"lag": 1},
        "terminal": {"growth": 0.025},
    }
    jcp = {"rate": 0.08, "shield_rate": "ke"}
    assert value(Scenario(**case, equity_interest=jcp | {"book_equity": 2.4e7})).firm_value[0] > 0
    with pytest.raises(InputError, match="At the start of year 5, debt"):
        value(Scenario(**case, equity_interest=jcp | {"book_equity": 2.6e7}))
