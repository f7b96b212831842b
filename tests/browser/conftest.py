from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import launch_chromium, serving, settle

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    with serving() as (url, _):
        yield url


@pytest.fixture
def visit(browser, server):
    """Open a path or a full address cold, in a browser profile of its own, which must call no other host."""
    contexts, asked = [], []

    def open_page(address, width=1366, height=768, **options):
        options = {"locale": "en-US", "viewport": {"width": width, "height": height}} | options
        contexts.append(browser.new_context(**options))
        contexts[-1].on("request", lambda request: asked.append(request.url))
        page = contexts[-1].new_page()
        page.goto(address if address.startswith("http") else f"{server}/{address}")
        settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert {urlsplit(url).hostname for url in asked} <= {"127.0.0.1", None}
