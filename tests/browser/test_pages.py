"""Each page, opened cold. A changed value is worked out here from its textbook form."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import boxes, cell, click, go_to, headline, select, shows, type_in_table
from tests.support.browser import settle, type_in


def at(rate, flows):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows, 1))


CIRCULARITY_CCF = [185_325, 205_305, 223_815, 254_869.45]
HOME_CCF = [300 + 0.0315 * debt for debt in (700, 560, 420, 280, 140)]

PAGES = [
    ("", f"{at(0.14, HOME_CCF):,.2f}", f"{at(0.125, HOME_CCF):,.2f}"),
    ("ke_as_shield_risk", "10.3273", f"{8 + 0.036 / (0.125 + 0.065 / 3):.4f}"),
    ("deductible_dividends", "171.57", f"{at(0.125, [48, 49.04, 50.18, 51.425, 52.78025]):.2f}"),
    ("wacc_circularity", "607,978.04", f"{at(0.125, CIRCULARITY_CCF):,.2f}"),
    ("integrated_vs_classical", "1,395.29", f"{105 / 0.09 + 160:,.2f}"),
]


@pytest.mark.parametrize(("path", "first", "changed"), PAGES)
def test_a_page_opens_computed_follows_an_edit_and_reopens_from_its_link(visit, path, first, changed):
    page = visit(path)
    shows(page, first)
    for part in (".st-key-drag input[type=range]", ".st-key-ku input", ".js-plotly-plot >> nth=1"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    type_in(page, "ku", "12,5")
    expect(headline(page)).to_contain_text(changed)
    address = page.url  # The moment that the figure shows.
    settle(page)
    expect(page.locator(".st-key-ku input")).to_have_value("12.5%")
    expect(page.locator(".charts")).to_contain_text(changed)

    click(page, "share")
    link = page.locator('[data-testid="stCode"] code').inner_text()
    assert link.replace("/?", "?") == address.replace("/?", "?")
    other = visit(link)
    assert (boxes(other), headline(other).inner_text()) == (boxes(page), headline(page).inner_text())


def test_edits_in_the_table_all_count_and_survive_a_change_of_page(visit):
    page = visit("wacc_circularity")
    type_in_table(page, "debt.0", "300.000,5", "200,000.5", "(12)", delay=30)
    flows = [170_625 + 0.0392 * 300_000.5, 195_750 + 0.0392 * 200_000.5, 220_875 - 0.0392 * 12, 254_869.45]
    shows(page, f"{at(0.151, flows):,.2f}")
    expect(cell(page, "debt.2")).to_have_value("-12")
    type_in(page, "kd", "oops")
    expect(page.locator(".st-key-inputs")).to_contain_text("“oops” is not a number")
    expect(page.locator(".charts .blank")).to_have_count(4)

    go_to(page, "Deductible dividends")
    shows(page, "171.57")
    expect(page.locator(".st-key-kd input")).to_have_value("12%")
    page.go_back()
    expect(page.locator(".st-key-kd input")).to_have_value("oops")
    settle(page)
    type_in(page, "kd", "11.2")
    shows(page, f"{at(0.151, flows):,.2f}")
    click(page, "reset")
    shows(page, "607,978.04")
    click(page, "undo")
    shows(page, f"{at(0.151, flows):,.2f}")


def test_a_paper_page_sends_its_case_to_your_firm(visit):
    page = visit("deductible_dividends")
    select(page, "equity_interest_shield_rate_en", "Kd (Myers)")
    select(page, "debt_shield_rate_en", "Kd (Myers)")
    click(page, "send")
    expect(page.get_by_role("heading", name="What is your firm worth?")).to_be_visible()
    shows(page, "172.54")


def test_a_panel_opens_and_closes_with_no_word_to_the_server(visit):
    """The server's late answer to closing it could otherwise undo the click that reopens it."""
    page = visit("ke_as_shield_risk")
    page.evaluate("() => { WebSocket.prototype.send = () => (window.sent = true) }")
    for _ in range(2):
        click(page, "files")
        expect(page.locator(".st-key-scenario_file")).to_be_visible()
        page.keyboard.press("Escape")
        expect(page.locator(".st-key-scenario_file")).to_be_hidden()
    assert page.evaluate("window.sent") is None


def test_back_keeps_the_case_when_the_next_pages_address_arrives_before_its_path(visit):
    """Streamlit then makes these two calls, in this order."""
    page = visit("wacc_circularity")
    own = page.url
    for path in ("wacc_circularity", "deductible_dividends"):
        page.evaluate("path => history.pushState({}, '', `/${path}?lang=en&case=another`)", path)
    page.go_back()
    assert page.url == own
    shows(page, "607,978.04")
