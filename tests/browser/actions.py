"""What a visitor does and sees."""

from playwright.sync_api import expect

from tests.support.browser import settle


def headline(page):
    return page.locator(".st-key-headline")


def shows(page, *figures):
    for figure in figures:
        expect(headline(page)).to_contain_text(figure)
    settle(page)


def click(page, key):
    page.locator(f".st-key-{key} button:visible").first.click()


def press(page, name):
    """Choose a pill or a segment by its words."""
    page.locator('[data-testid="stButtonGroup"]').get_by_text(name, exact=True).click()
    settle(page)


def select(page, key, option):
    page.locator(f".st-key-{key} input").click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def type_in_table(page, table, row, *texts):
    """Type down the last column of a table, from a row on, moving with Enter as in a spreadsheet."""
    grid = page.locator(f".st-key-table_{table} canvas").first
    box = grid.bounding_box()
    page.mouse.click(box["x"] + box["width"] - 25, box["y"] + 35 + 28 * row + 14)
    page.wait_for_timeout(300)
    for text in texts:
        page.keyboard.press("Enter")
        cell = page.locator("#portal textarea")
        cell.fill(text)
        cell.press("Enter")
        settle(page)


def paste_in_table(page, table, row, block):
    """Paste tab-separated cells, from the first column that can be edited."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    box = page.locator(f".st-key-table_{table} canvas").first.bounding_box()
    page.mouse.click(box["x"] + 70, box["y"] + 35 + 28 * row + 14)
    page.evaluate("text => navigator.clipboard.writeText(text)", block)
    page.wait_for_timeout(300)
    page.keyboard.press("Control+V")


def download(page, key):
    with page.expect_download() as started:
        click(page, key)
    return started.value


def boxes(page):
    return page.locator(".st-key-inputs input").evaluate_all("all => all.map(box => box.value)")
