import pytest

from valuation import InputError, Scenario, value
from valuation.analysis.shortcuts import check_wacc, equivalent_rate, shortcuts
from valuation.files.published import published
from valuation.model.result import appraise


def example(name, **changes):
    return appraise(Scenario(**published()[name].scenario | changes))


def npv(rate, flows):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows, 1))


@pytest.mark.parametrize(
    ("key", "wrong", "right"),
    [
        ("first_wacc", 617_140.65, 607_978.04),
        ("book_weights", 624_397.81, 607_978.04),
        ("perpetuity_ke", 615_899.76, 609_274.63),
    ],
)
def test_the_shortcuts_on_the_circularity_example(key, wrong, right):
    priced = shortcuts(example("circularity-ku"))[key]
    assert (priced.value, priced.right) == pytest.approx((wrong, right), abs=0.005)
    assert priced.error == pytest.approx(wrong - right, abs=0.01)
    assert priced.relative_error == pytest.approx(wrong / right - 1, abs=1e-7)


def test_book_weights_need_an_investment_above_the_debt():
    assert shortcuts(example("circularity-ku"))["book_weights"].rate == pytest.approx(0.1216)
    priced = shortcuts(example("circularity-ku", investment=None))["book_weights"]
    assert priced.value is None
    assert "Give an investment" in priced.reason


def test_each_shortcut_is_right_where_its_assumption_holds():
    assert shortcuts(example("avco-rfx"))["first_wacc"].error == pytest.approx(0, abs=1e-9)
    assert shortcuts(example("ke-shield-perpetuity"))["perpetuity_ke"].error == pytest.approx(0, abs=1e-9)


def test_kd_after_tax_counts_shields_that_are_not_earned():
    firm = {
        "fcf": [20, 60, 110, 130],
        "debt": [150, 150, 100, 50, 0],
        "ku": 0.12,
        "kd": 0.08,
        "tax_rate": 0.3,
    }
    priced = shortcuts(appraise(Scenario(**firm, ebit=[-30, 25, 140, 170])))["unearned_shields"]
    assert priced.value == pytest.approx(npv(0.12, [23.6, 63.6, 112.4, 131.2]))
    assert priced.right == pytest.approx(234.1977, abs=5e-5)


def test_leaving_out_the_equity_shield_loses_its_printed_value():
    assert shortcuts(example("dividends-ku-ku"))["no_equity_shield"].error == pytest.approx(-10.99, abs=0.005)


def test_the_single_equivalent_rate():
    assert equivalent_rate(example("avco-rfx")) == pytest.approx(0.068)
    assert equivalent_rate(example("avco-acquisition")) == pytest.approx(0.068)
    paper = example("circularity-ku")
    assert npv(equivalent_rate(paper), paper.result.fcf) == pytest.approx(607_978.04, abs=0.005)


def test_a_users_wacc_is_held_against_its_own_result():
    paper = example("circularity-ku")
    check, theirs = check_wacc(paper, 0.1, 0.4), npv(0.1, paper.result.fcf)
    assert check.priced.value == pytest.approx(theirs)
    assert check.implied_leverage == pytest.approx(375_000 / theirs)
    assert check.debt_assumed == pytest.approx(0.4 * theirs)


def test_a_given_terminal_value_is_discounted_with_the_flows():
    firm = Scenario(fcf=[10, 20], debt=0, ku=0.1, kd=0.05, tax_rate=0.3, terminal={"value": 100})
    assert check_wacc(appraise(firm), 0.1).priced.value == pytest.approx(value(firm).firm_value[0])


def test_a_wacc_below_growth_is_refused():
    with pytest.raises(InputError, match="above the growth rate"):
        check_wacc(example("avco-acquisition"), 0.03)
