"""Figures for firms stated as analysts state them. Unless a source is named, they come from a separate
root-finding solution.
"""

import pytest

from valuation import Scenario, value

PLAN = {
    "fcf": [100, 110, 120, 130],
    "debt": [400, 350, 300, 250, 200],
    "ku": 0.12,
    "kd": 0.07,
    "tax_rate": 0.3,
}
ENDINGS = (
    {"terminal": {"growth": 0.02}},
    {"terminal": {"growth": 0.02}, "debt_shield_rate": "ke"},
    {"terminal": {"multiple": 8, "ebitda": 180}, "debt_shield_rate": "kd"},
)


@pytest.mark.parametrize("leverage", [0, 0.3, 0.45])
def test_valueco(leverage):
    """Rosenbaum and Pearl, Investment Banking, 3rd ed., as saved in its DCF workbook."""
    operations = {"revenue": 3450, "growth": [0.075, 0.06, 0.05, 0.04, 0.03], "margin": 725 / 3450 - 0.06}
    options = [{"count": 0.5, "strike": 50}, {"count": 1, "strike": 45}]
    result = value(
        Scenario(
            operations=operations | {"depreciation": 0.06, "capex": 0.045, "working_capital": 635 / 3450},
            tax_rate=0.25,
            wacc={"rate": 0.11},
            leverage=leverage,
            kd=0.065,
            timing={"mid_period": True},
            terminal={"multiple": 7.5},
            cash=250,
            shares=79.726054,
            bridge={"debt": 1500, "options": options},
        )
    )
    assert result.fcf == pytest.approx([425.64, 460.71, 490.57, 517.43, 540.55], abs=0.005)
    assert result.firm_value[0] == pytest.approx(6008.73, abs=0.005)
    assert result.per_share == pytest.approx(59.4481, abs=5e-5)
    assert result.implied_growth == pytest.approx(0.026145, abs=5e-7)
    assert result.per_share * result.diluted_shares == pytest.approx(result.owners_value)
    assert result.times == (0, 0.5, 1.5, 2.5, 3.5, 4.5)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("timing", "values"),
    [
        (None, (1235.5768, 1231.0337, 1283.5722)),
        ({"mid_period": True}, (1303.5758, 1299.3605, 1301.9381)),
        ({"stub": 0.25}, (1266.1085, 1262.0001, 1317.4322)),
        ({"stub": 0.25, "mid_period": True}, (1335.1668, 1331.2883, 1332.5533)),
        ({"per_year": 4}, (5378.5428, 5377.7213, 1719.5536)),
    ],
)
def test_each_timing(timing, values):
    for ending, expected in zip(ENDINGS, values, strict=True):
        methods = value(Scenario(**PLAN, **ending, timing=timing)).methods
        assert list(methods.values()) == pytest.approx([expected] * 4, abs=5e-5)


def test_a_buyout():
    terms = {"sweep": {"debt": 500}, "terminal": {"multiple": 7, "ebitda": 140}, "investment": 750}
    result = value(Scenario(fcf=[60, 70, 80, 90, 100], ku=0.12, kd=0.08, tax_rate=0.3, **terms))
    assert result.debt == pytest.approx([500, 468, 424.208, 367.9636, 298.5696, 215.2895], abs=5e-5)
    assert result.firm_value[0] == pytest.approx(872.9284, abs=5e-5)
    assert result.equity_irr == pytest.approx(0.25058, abs=5e-6)


@pytest.mark.parametrize(("return_on_capital", "expected"), [(0.12, 1134.8737), (None, 1313.4653)])
def test_a_young_firm_with_losses(return_on_capital, expected):
    drivers = {"growth": [0.3, 0.2, 0.1, 0.05], "margin": [-0.05, 0.04, 0.1, 0.14], "sales_to_capital": 2}
    result = value(
        Scenario(
            operations={"revenue": 1000, **drivers},
            tax_rules={"opening_losses": 40},
            terminal={"growth": 0.03, "return_on_capital": return_on_capital},
            **{"debt": 200, "ku": 0.11, "kd": 0.07, "tax_rate": 0.25},
        )
    )
    assert result.fcf == pytest.approx([-215, -67.6, 61.35, 146.289])
    assert result.firm_value[0] == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("theory", "equity"),
    [
        ("damodaran", 3727.34),
        ("practitioners", 3477.89),
        ("leverage_cost", 3602.61),
        ("modigliani_miller", 4080.75),
        ("miller", 3335.35),
    ],
)
def test_toro(theory, equity):
    """Fernández, SSRN 256987. The figure for `damodaran` is ours; his later dates match it."""
    toro = {
        "fcf": [243, 107, 416, 448.65],
        "debt": [1500, 1500, 1500, 1500, 1530],
        "terminal": {"growth": 0.02},
    }
    result = value(Scenario(**toro, ku=0.1, kd=0.08, tax_rate=0.35, risk_free=0.06, debt_shield_rate=theory))
    assert [each - 1500 for each in result.methods.values()] == pytest.approx([equity] * 4, abs=0.005)


@pytest.mark.parametrize("theory", ["fernandez", "damodaran", "modigliani_miller"])
def test_inputs_that_only_bear_on_debt_leave_a_firm_without_any_alone(theory):
    unused = {"debt_shield_rate": theory, "risk_free": 0.04, "tax_rules": {"lag": 1}, "ebit": [-5]}
    result = value(Scenario(fcf=[110], ku=0.1, **unused))
    assert (result.firm_value[0], result.warnings) == (pytest.approx(100), ())


@pytest.mark.parametrize(
    ("years", "ebit", "warned"), [(1, 150, True), (2, 150, False), (1, 50, False), (1, 400, False)]
)
def test_a_cap_that_only_half_a_years_interest_fits_under_is_announced(years, ebit, warned):
    """A year's interest on equity is 100 and half a year's 48.8; the cap is 45.5% of EBIT."""
    firm = {"fcf": [100] * years, "ebit": ebit, "ku": 0.12, "tax_rate": 0.34, "terminal": {"growth": 0}}
    jcp = {"rate": 0.1, "book_equity": 1000, "legal_cap": True}
    result = value(Scenario(**firm, equity_interest=jcp, timing={"mid_period": True}))
    assert any("deducted for ever" in warning for warning in result.warnings) == warned
