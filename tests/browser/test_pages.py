"""Each page, opened cold. A changed value is worked out here from its textbook form."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import (
    boxes,
    cell,
    click,
    headline,
    paste_in_table,
    press,
    select,
    shows,
    type_in_table,
)
from tests.support.browser import settle, type_in


def at(rate, flows):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows, 1))


CIRCULARITY_CCF = [185_325, 205_305, 223_815, 254_869.45]
MADE_UP_CCF = [50.82, 56.505, 63.085, 70.56, 76.035, 80.51, 83.195, 85.985]
HOME_CCF = [300 + 0.0315 * debt for debt in (700, 560, 420, 280, 140)]


def made_up_firm(ku):
    return at(ku, MADE_UP_CCF) + (82 + 0.021 * 280) / (ku - 0.025) / (1 + ku) ** 8


PAGES = [
    ("", f"{at(0.14, HOME_CCF):,.2f}", 1, "ku", f"{at(0.125, HOME_CCF):,.2f}"),
    ("ke_as_shield_risk", "10.3273", 2, "ku", f"{8 + 0.036 / (0.125 + 0.065 / 3):.4f}"),
    ("deductible_dividends", "171.57", 3, "ku", f"{at(0.125, [48, 49.04, 50.18, 51.425, 52.78025]):.2f}"),
    ("wacc_circularity", "607,978.04", 4, "ku", f"{at(0.125, CIRCULARITY_CCF):,.2f}"),
    ("integrated_vs_classical", "1,395.29", 2, "ku", f"{105 / 0.09 + 160:,.2f}"),
    ("your_firm", f"{made_up_firm(0.105):.2f}", 4, "ku", f"{made_up_firm(0.125):.2f}"),
    ("cost_of_equity", "1.12", 2, "risk_free", f"{12.5 + 6 * 1.3 / 1.52:.2f}%"),
]


@pytest.mark.parametrize(("path", "first", "charts", "key", "changed"), PAGES)
def test_a_page_opens_computed_follows_an_edit_and_reopens_from_its_link(
    visit, path, first, charts, key, changed
):
    page = visit(path)
    shows(page, first)
    expect(page.locator(".st-key-charts .js-plotly-plot")).to_have_count(charts)
    expect(page.locator(".st-key-chart_0")).to_be_in_viewport(ratio=1)
    type_in(page, key, "12,5")
    shows(page, changed)
    expect(page.locator(f".st-key-{key} input")).to_have_value("12.5%")

    click(page, "share")
    link = page.locator('[data-testid="stCode"] code').inner_text()
    expect(page.get_by_text("The link contains your figures")).to_be_visible()
    assert link.replace("/?", "?") == page.url.replace("/?", "?")
    other = visit(link, locale="en-GB")
    shows(other, changed)
    assert (boxes(other), headline(other).inner_text()) == (boxes(page), headline(page).inner_text())


def test_edits_in_the_table_all_count_and_survive_a_change_of_page(visit):
    page = visit("wacc_circularity")
    type_in_table(page, "debt.0", "300.000,5", "200,000.5", "(12)")
    flows = [170_625 + 0.0392 * 300_000.5, 195_750 + 0.0392 * 200_000.5, 220_875 - 0.0392 * 12, 254_869.45]
    shows(page, f"{at(0.151, flows):,.2f}")
    expect(cell(page, "debt.2")).to_have_value("-12")
    type_in(page, "kd", "oops")
    shows(page, "“oops” is not a number")

    page.locator(".st-key-to_deductible_dividends a").click()
    shows(page, "171.57")
    expect(page.locator(".st-key-kd input")).to_have_value("12%")
    expect(page.locator('.st-key-settings button[aria-checked="true"]')).to_have_count(2)
    page.go_back()
    expect(page.locator(".st-key-kd input")).to_have_value("oops")
    settle(page)
    type_in(page, "kd", "11.2")
    shows(page, f"{at(0.151, flows):,.2f}")
    click(page, "reset")
    shows(page, "607,978.04")
    click(page, "undo")
    shows(page, f"{at(0.151, flows):,.2f}")
    click(page, "reset")
    shows(page, "607,978.04")
    type_in_table(page, "debt.3", "0")
    shows(page, f"{at(0.151, [*CIRCULARITY_CCF[:3], 253_399.45]):,.2f}")


def test_typing_on_while_the_page_reruns_loses_nothing_and_a_pasted_row_fills_the_years(visit):
    page = visit("your_firm")
    typed = [101, 112, 123, 134, 145, 156, 167, 80]
    type_in_table(page, "fcf.1", *typed, delay=70)
    more = [new - old for new, old in zip(typed, [42, 48, 55, 63, 69, 74, 77, 80], strict=True)]
    shows(page, f"{made_up_firm(0.105) + at(0.105, more):,.2f}")
    paste_in_table(page, "fcf.1", "\t".join(map(str, range(10, 20))))
    expect(cell(page, "fcf.10")).to_have_value("19")
    expect(cell(page, "debt.1")).to_have_value("405")


def test_a_demonstration_and_presenting(visit):
    page = visit("wacc_circularity")
    click(page, "present")
    expect(page.locator(".st-key-sections")).to_have_count(0)
    assert page.evaluate("parseFloat(getComputedStyle(document.documentElement).fontSize)") > 19
    click(page, "demos")
    click(page, "demo_no_tax")
    shows(page, "585,228.51")
    page.get_by_text("Reveal the answer").click()
    expect(page.get_by_text("WACC is 15.10% in every year")).to_be_visible()
    assert "present=1" in page.url


def test_a_paper_page_sends_its_case_to_your_firm(visit):
    page = visit("deductible_dividends")
    select(page, "equity_interest_shield_rate_en", "Kd (Myers)")
    select(page, "debt_shield_rate_en", "Kd (Myers)")
    click(page, "send")
    expect(page.get_by_role("heading", name="What is your firm worth?")).to_be_visible()
    shows(page, "172.54")


def test_from_comparable_firms_to_a_value_per_share(visit):
    page = visit("cost_of_equity")
    shows(page, "1.12", "20.0%")
    click(page, "add_peers")
    shows(page, "Row 2: Enter a number")
    paste_in_table(page, "comparables.name.2", "B\t1,5\t50\t50\t50%")
    ku = round(0.06 + 0.06 * (1.3 / 1.52 + 1) / 2, 4)
    shows(page, f"{100 * ku:.2f}%")
    click(page, "carry_ku")
    shows(page, f"{(made_up_firm(ku) - 420 + 25) / 40:.2f}", "Value per share")

    press(page, "Check my WACC")
    type_in(page, "check_wacc", "9")
    theirs = at(0.09, [42, 48, 55, 63, 69, 74, 77, 80 + 82 / 0.065])
    expect(page.locator(".st-key-section_check")).to_contain_text(f"{100 * 420 / theirs:.2f}%")
