"""Phones, keyboards, printers, and axe."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import click, shows, type_in_table
from tests.support.browser import settle
from valuation.web.shell.page import MENU, page_named

PATHS = ["" if slug == "home" else slug for slug in MENU]

SIDEWAYS = """() => [...document.querySelectorAll('[data-testid="stMain"], [data-testid="stMain"] *')]
    .filter(each => !each.closest('.figures, .grid, input, .katex-mathml, svg'))
    .filter(each => each.scrollWidth > each.clientWidth + 1)
    .filter(each => /auto|scroll/.test(getComputedStyle(each).overflowX))
    .map(each => each.className + ': ' + each.innerText.slice(0, 40))"""


def serious_faults(page, within="body"):
    """A chart counts as one picture with a name, so axe need not visit its hundreds of shapes."""
    scope = {"include": [within], "exclude": [".main-svg"]}
    found = Axe().run(page, scope, {"resultTypes": ["violations"]}).response["violations"]
    return [
        (fault["id"], node["html"][:160], node["failureSummary"][:200])
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


@pytest.mark.parametrize(("place", "path"), list(enumerate(PATHS)))
def test_on_a_phone_only_tables_scroll_sideways_and_axe_finds_no_serious_fault(visit, place, path):
    scheme, locale = ("light", "dark")[place % 2], ("es-CO", "pt-BR", "en-US")[place % 3]
    page = visit(path, 390, 844, locale=locale, color_scheme=scheme)
    assert (page.evaluate(SIDEWAYS), serious_faults(page, "html")) == ([], [])
    for number, section in list(enumerate(page_named(path or "home").sections))[1:]:
        page.locator(".st-key-sections button").nth(number).click()
        page.wait_for_selector(f".st-key-section_{section}")
        settle(page)
        assert (page.evaluate(SIDEWAYS), serious_faults(page, f".st-key-section_{section}")) == ([], [])
        expect(page.locator(".katex-error")).to_have_count(0)


def test_axe_on_a_projector_with_a_warning_and_an_error(visit):
    page = visit("wacc_circularity?demo=double_debt")
    assert serious_faults(page) == []
    type_in_table(page, "fcf.1", "oops")
    shows(page, "is not a number")
    assert serious_faults(page) == []


def test_axe_on_the_importer_in_the_dark(visit):
    page = visit("your_firm", color_scheme="dark")
    click(page, "open_importer")
    page.locator(".st-key-import_text textarea").fill("year,fcf\n1,5\n2,7")
    page.keyboard.press("Tab")
    expect(page.locator(".st-key-import_apply")).to_be_attached()
    settle(page)
    assert serious_faults(page, '[role="dialog"]') == []


def test_the_keyboard_alone_edits_a_rate_a_slider_and_a_cell_and_the_page_prints(visit):
    page = visit("deductible_dividends")

    def tab_to(selector, key="Tab"):
        for _ in range(90):
            page.keyboard.press(key)
            if page.evaluate("selector => !!document.activeElement.closest(selector)", selector):
                return
        raise AssertionError(f"the keyboard never reached {selector}")

    tab_to(".st-key-tax_rate input")
    page.keyboard.type("0\n")
    shows(page, "149.84")
    tab_to('[class*="st-key-slide_"] input, [role="slider"]')
    page.keyboard.press("ArrowRight")
    expect(page.locator(".st-key-equity_interest_rate input")).to_have_value("8.1%")
    settle(page)
    tab_to('.grid input[name="debt.0"]')
    page.keyboard.type("90\n")
    shows(page, "59.84")
    tab_to(".st-key-reset", "Shift+Tab")
    page.keyboard.press("Enter")
    shows(page, "171.57")

    page.emulate_media(media="print")  # The same page as a handout: the case, and no controls.
    for key in ("top", "actions", "sections", "send"):
        expect(page.locator(f".st-key-{key}")).to_be_hidden()
    for key in ("headline", "ku", "table_years", "chart_0", "section_tables"):
        expect(page.locator(f".st-key-{key}")).to_be_visible()
