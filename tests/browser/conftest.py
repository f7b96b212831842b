from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import launch_chromium, serving, settle

expect.set_options(timeout=20_000)

USUAL = {"locale": "en-US", "reduced_motion": "reduce"}


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        # Pages live for seconds here, too briefly for the optimising compilers to repay their work.
        chromium = launch_chromium(
            playwright, "--js-flags=--no-maglev --no-turbofan --min-semi-space-size=64"
        )
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    with serving() as (url, _):
        yield url


@pytest.fixture(scope="session")
def usual_profile(browser):
    """A profile that tests share for its cache of scripts. Each tab is still a new visitor to the server."""
    return browser.new_context(**USUAL)


@pytest.fixture
def visit(browser, usual_profile, server):
    """Open a path or an address in a new tab, which must call no other host. Options get a new profile."""
    to_close, asked = [], []

    def open_page(address, width=1366, height=768, **options):
        page = browser.new_page(**USUAL | options) if options else usual_profile.new_page()
        to_close.append(page)
        page.set_viewport_size({"width": width, "height": height})
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address if address.startswith("http") else f"{server}/{address}")
        settle(page)
        return page

    yield open_page
    for page in to_close:
        page.close()
    assert {urlsplit(url).hostname for url in asked} <= {"127.0.0.1", None}
