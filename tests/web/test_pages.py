import pytest

from tests.support.pages import case_of, headline, open_page, sound, type_in, validate_charts, words
from tests.support.scenarios import MODEL_ENDS
from valuation.locale import LANGUAGES
from valuation.web.shell.page import MENU, page_named


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("slug", MENU)
def test_every_section_draws_valid_charts(slug, language):
    app = open_page(slug, lang=language)
    assert validate_charts(app)
    for section in page_named(slug).sections:
        app.session_state["against"] = True
        sound(app.button_group(f"section_{language}").set_value(section).run())
        assert not app.error
        assert language != "en" or validate_charts(app)


@pytest.mark.parametrize(("document", "field", "text", "kind"), MODEL_ENDS)
def test_where_the_model_ends(document, field, text, kind):
    app = open_page("your_firm", {key: item for key, item in document.items() if item is not None})
    (box,) = app.error if kind == "refusal" else app.warning
    assert text in box.value.replace("\\", "").replace("\u2060", "")
    assert bool(app.metric) == (kind == "warning")


@pytest.mark.parametrize("typed", ["8,5", "8.5", "8.5%", " 8,5 % ", "8.500"])
def test_a_rate_is_read_as_meant_and_shown_as_read(typed):
    app = type_in(open_page("ke_as_shield_risk"), ku=typed)
    vu = 1 / 0.085
    assert headline(app)["Firm value, V"] == f"{vu + 0.036 / (0.085 + 0.025 * 2 / (vu - 2)):.4f}"
    assert app.text_input("ku").value == "8.5%"


@pytest.mark.parametrize(
    ("decimal", "key", "read"), [("point", "investment", 1.25), ("comma", "investment_comma", 1250)]
)
def test_a_lone_mark_follows_the_reader_and_the_page_says_how(decimal, key, read):
    app = type_in(open_page("wacc_circularity", decimal=decimal), **{key: "1.250"})
    assert case_of(app, "wacc_circularity").document["investment"] == read
    assert "“1.250” was read as" in words(app)


def test_bad_text_stays_with_a_sentence_and_no_figures():
    app = type_in(open_page("wacc_circularity"), ku="**twelve**", kd="")
    assert app.text_input("ku").value == "**twelve**"
    assert "Ku: “**twelve**” is not a number" in words(app)
    assert "Kd: Enter a number." in words(app)
    assert not app.metric
    assert headline(type_in(app, ku="15,1", kd="11,2"))["Firm value, V"] == "607,978.04"


def test_a_change_of_language_or_mark_changes_no_value():
    app = type_in(open_page("wacc_circularity"), investment="1,250", kd="bad")
    before = case_of(app, "wacc_circularity").document
    sound(app.button_group("language").set_value("pt").run())
    assert (app.text_input("investment_comma").value, app.text_input("ku").value) == ("1.250", "15,1%")
    sound(app.button_group("decimal").set_value("point").run())
    assert app.text_input("investment").value == "1,250"
    assert case_of(app, "wacc_circularity").document == before


def test_years_come_and_go_with_nothing_lost():
    app = open_page("wacc_circularity")
    sound(app.button("remove_years").click().run())
    assert case_of(app, "wacc_circularity").document["debt"] == [375_000, 243_750, 75_000, 0]
    assert "The debt is now repaid in year 3" in words(app)
    assert headline(sound(app.button("add_years").click().run()))["Firm value, V"] == "607,978.04"
    assert "Enter from 1 to 600 years" in words(type_in(app, years="601"))


def test_reset_restores_the_paper():
    app = type_in(open_page("deductible_dividends"), ku="20", years="2")
    assert headline(sound(app.button("reset").click().run()))["Firm value, V"] == "171.57"


def test_the_printed_figures_step_aside_once_an_input_changes():
    app = open_page("deductible_dividends")
    app.session_state["against"] = True
    assert "65 of 65 printed figures match" in words(app.run())
    assert "printed figures" not in words(type_in(app, kd="11"))


def test_the_finite_case_waits_behind_the_perpetuity():
    app = open_page("ke_as_shield_risk")
    assert headline(sound(app.button_group("shape_en").set_value("years").run()))["Firm value, V"] == "4.8992"


@pytest.mark.parametrize(("key", "option"), [("known_en", "first_year_ke"), ("ending_en", "value")])
def test_another_way_to_state_the_case_starts_from_the_present_one(key, option):
    app = open_page(
        "your_firm", {"fcf": [50, 60], "debt": [40, 20, 0], "ku": 0.1, "kd": 0.05, "tax_rate": 0.3}
    )
    app.session_state["more_financing"] = True
    app.run()
    (app.button_group if key == "known_en" else app.selectbox)(key).set_value(option).run()
    assert headline(sound(app))["Firm value, V"] == f"{50.6 / 1.1 + 60.3 / 1.21:.2f}"


def test_a_pinned_case_is_compared_with_the_present_one():
    firm = {"fcf": [110], "debt": [0, 0], "ku": 0.1, "kd": 0.05, "tax_rate": 0.3}
    app = open_page("your_firm", firm | {"view": {"section": "pinned"}})
    app.button("pin").click().run()
    assert "Firm value, V 100.00 88.00 −12.00" in " ".join(words(type_in(app, ku="25")).split())
    assert headline(app.button("restore").click().run())["Firm value, V"] == "100.00"


def test_a_terminal_share_that_a_reviewer_would_question():
    firm = {"fcf": [10], "debt": [0, 0], "ku": 0.1, "kd": 0.05, "tax_rate": 0.3, "terminal": {"growth": 0}}
    assert "beyond the forecast is worth 90.91%" in words(open_page("your_firm", firm))


def test_unequal_personal_taxes_leave_apv_alone_and_say_why():
    app = type_in(open_page("integrated_vs_classical"), interest_tax="20")
    assert "Only APV is shown" in words(app)
    assert "Dividends at Ke" not in app.get("plotly_chart")[1].proto.alt


def test_users_text_stays_text():
    name = "<img src=x> **b** [a](b) $x$ :red[x]"
    app = open_page("your_firm", page_named("your_firm").example | {"name": name, "labels": ["<i>"] * 9})
    assert name in words(app)
    assert not any("<i>" in each.proto.body for each in app.get("html"))
    assert not any(
        "\\u003ci\\u003e" in each.proto.spec or "<i>" in each.proto.spec for each in app.get("plotly_chart")
    )
