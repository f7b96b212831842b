"""Phones, keyboards, printers, and axe."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import click, shows
from tests.support.browser import settle
from valuation.web.page import MENU

PATHS = ["" if slug == "home" else slug for slug in MENU]

SIDEWAYS = """() => [...document.querySelectorAll('[data-testid="stMain"], [data-testid="stMain"] *')]
    .filter(each => !each.closest('.figures, .grid, input, .katex-mathml, svg'))
    .filter(each => each.scrollWidth > each.clientWidth + 1)
    .filter(each => /auto|scroll/.test(getComputedStyle(each).overflowX))
    .map(each => each.className + ': ' + each.innerText.slice(0, 40))"""


def through_sections(page):
    yield
    sections = page.locator(".st-key-sections button")
    for place in range(1, sections.count()):
        sections.nth(place).click()
        settle(page)
        yield


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [
        (fault["id"], node["html"][:160], node["failureSummary"][:200])
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


@pytest.mark.parametrize(("place", "path"), list(enumerate(PATHS)))
def test_on_a_phone_only_tables_scroll_sideways(visit, place, path):
    page = visit(path, 390, 844, locale=("es-CO", "pt-BR")[place % 2])
    for _ in through_sections(page):
        assert page.evaluate(SIDEWAYS) == []
        expect(page.locator(".katex-error")).to_have_count(0)


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("path", PATHS)
def test_axe_finds_no_serious_fault(visit, path, scheme):
    page = visit(path, color_scheme=scheme)
    for _ in through_sections(page) if scheme == "light" else [None]:
        assert serious_faults(page) == []


def test_axe_on_messages_and_the_importer(visit):
    page = visit("wacc_circularity?demo=double_debt")
    assert serious_faults(page) == []
    page = visit("your_firm")
    click(page, "open_importer")
    expect(page.locator(".st-key-import_text")).to_be_visible()
    page.wait_for_timeout(500)
    assert serious_faults(page) == []


def test_the_keyboard_alone_edits_a_rate_a_slider_a_cell_and_resets(visit):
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


def test_a_handout_has_the_case_and_no_controls(visit):
    page = visit("wacc_circularity")
    page.emulate_media(media="print")
    for key in ("top", "actions", "sections", "send"):
        expect(page.locator(f".st-key-{key}")).to_be_hidden()
    for key in ("headline", "ku", "table_years", "chart_0", "section_iteration"):
        expect(page.locator(f".st-key-{key}")).to_be_visible()
