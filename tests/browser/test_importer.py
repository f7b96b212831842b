"""The import dialog, from a file or a paste to the page."""

import json

from playwright.sync_api import expect

from tests.browser.actions import click, download, select, shows
from tests.browser.test_access import serious_faults
from tests.support.browser import settle, type_in
from tests.support.forecasts import dcf, xlsx
from valuation.files import links


def opened(visit, **options):
    page = visit("your_firm", **options)
    click(page, "open_importer")
    return page, page.get_by_role("dialog")


def upload(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(".st-key-import_file input").set_input_files(file)


def test_a_workbook_is_proved_pointed_in_and_checked(visit):
    rows = dcf()
    page, dialog = opened(visit, color_scheme="dark")
    upload(page, "model.xlsx", xlsx(rows))
    proof = f"Your workbook gives {rows[10][1]:,.2f} in DCF!B11, and so do we."
    expect(dialog).to_contain_text(proof)
    expect(dialog.locator("td.fcf")).to_have_text(["83.17", "97.43", "104.91", "121.58", "126.02"])
    settle(page)
    assert serious_faults(page, '[role="dialog"]') == []

    dialog.locator('[data-name="C5"]').drag_to(dialog.locator('[data-name="H5"]'))
    expect(dialog).to_contain_text("but what was read from it gives")
    expect(dialog.get_by_label("Its cells")).to_have_value("DCF!C5:H5")
    for end in ("D5", "H5"):
        dialog.locator(f'[data-name="{end}"]').click()
    expect(dialog).to_contain_text(proof)

    for typed, said in (("10", "With the inputs as they are here"), ("9.3", proof)):
        dialog.get_by_label("Your WACC").fill(typed)
        page.keyboard.press("Enter")
        expect(dialog).to_contain_text(said)
    click(page, "import_check")
    shows(page, f"{rows[10][1]:,.2f}", f"{rows[16][1]:,.2f}")
    expect(page.locator(".st-key-section_check")).to_be_attached()


def test_a_portuguese_paste_is_valued_and_saved(visit):
    own = {
        "format": 1,
        "kind": "firm",
        "fcf": [1, 1],
        "debt": [1, 1, 0],
        "ku": 0.1,
        "kd": 0.08,
        "tax_rate": 0.3,
    }
    page = visit(f"your_firm?case={links.encode(own)}", locale="pt-BR")
    type_in(page, "ku", "12,5")
    settle(page)
    click(page, "open_importer")
    block = page.get_by_role("dialog").locator("textarea")
    block.fill(
        "\tAno 0\tAno 1\tAno 2\nFluxo de caixa livre\t—\tR$ 1.125,00\tR$ 2.531,25\nDívida\t1.000\t0\t0"
    )
    block.blur()
    expect(page.get_by_role("dialog")).to_contain_text("2.531,25")
    expect(page.locator(".st-key-import_apply")).to_contain_text("Aplicar")
    click(page, "import_apply")
    shows(page, "3.021,33")  # 1,000 + 2,000 + a shield of 24 at 12.5%.
    click(page, "files")
    saved = json.loads(download(page, "scenario_file").path().read_bytes())
    assert (saved["fcf"], saved["debt"], saved["ku"]) == ([1125, 2531.25], [1000, 0, 0], 0.125)
    assert "terminal" not in saved


def test_it_asks_what_a_file_leaves_open(visit):
    page, dialog = opened(visit)
    upload(page, "hole.csv", b"year,fcf\n1,5\n2,#REF!\n3,7\n")
    expect(dialog).to_contain_text("Cell B3")
    expect(page.locator(".st-key-import_apply")).to_have_count(0)

    dialog.locator("textarea").fill("year;FCF;FCF\n1;9;1.105")
    dialog.locator("textarea").blur()
    click(page, "import_rival_1")
    expect(dialog.get_by_role("alert")).to_contain_text("1.105")
    select(page, "import_decimal", "1.234,5")
    expect(page.locator(".st-key-import_apply button")).to_be_disabled()
    dialog.get_by_text("With no debt", exact=True).click()
    dialog.get_by_text("Nothing", exact=True).click()
    expect(dialog.get_by_label("Growth for ever, g")).to_have_count(0)
    click(page, "import_apply")
    expect(dialog).to_have_count(0)
    expect(page.locator('.grid input[name="fcf.1"]')).to_have_value("1,105")
