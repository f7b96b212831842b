"""Each class question's prediction and answer, against figures worked out here."""

import re

import pytest

from tests.support.browser import ROOT
from tests.support.pages import charts, headline, open_page, page_named, panels, sound, words

SLUG = "integrated_vs_classical"
PAGE = page_named(SLUG)

# The example saves 30% of 24 in tax, and grows at 3.5%. Under integration, only 25% of that saving is real.
GAIN = 7.2 / (0.08 - 0.035) / 300
EXPECTED = {
    "full_credit": (
        "Less, but something",
        {"before": GAIN, "after": GAIN / 4, "before_vu": 105 / 0.085, "after_vu": 150 / 0.085},
    ),
    "full_payout": (
        "Nothing",
        {"before": GAIN / 4, "after": 0, "ke": 0.12 + 0.04 * 300 / (200 / 0.12 - 300), "ku": 0.12},
    ),
    "follow_assets": ("It falls", {"ku": 0.12, "kd": 0.08, "before": 7.2 / 0.045, "after": 7.2 / 0.085}),
    "miller": ("Nothing", {"before": GAIN, "after": 0, "saved": 7.2, "paid": 7.2}),
}


def outcomes(question):
    return [PAGE.evaluate(PAGE.form.schema(**given)) for given in (question.start, question.changed)]


@pytest.mark.parametrize("name", PAGE.questions)
def test_the_prediction_and_the_answer_are_true(name):
    question, (prediction, figures) = PAGE.questions[name], EXPECTED[name]
    before, after = outcomes(question)
    assert question.predictions[question.came_true(before, after)] == prediction
    assert question.answer(before, after).params == pytest.approx(figures, abs=1e-9)


@pytest.mark.parametrize("name", PAGE.questions)
def test_nothing_gives_the_answer_away_until_it_is_revealed(name):
    question = PAGE.questions[name]
    app = open_page(SLUG, demo=name)
    asked, figures, drawn = words(app), headline(app), list(charts(app))
    assert question.text in asked
    assert drawn == ["Value by method"]
    assert figures == headline(open_page(SLUG, question.start))

    sound(app.button("reveal").click().run())
    assert question.answer(*outcomes(question)) in words(app)
    assert [panel["tag"] for panel in panels(app)] == ["Before", "After"]
    assert not [text for text in set(headline(app).values()) - set(figures.values()) if f" {text}" in asked]


def test_under_millers_taxes_no_chart_draws_a_shield():
    drawn = charts(open_page(SLUG, PAGE.questions["miller"].changed))
    (_, (operations, shield), total, *_), _ = drawn["Value by method"]["bars"]
    assert (operations[1], shield[1], total) == (pytest.approx(105 / 0.085), None, "1,235.29")
    assert {"Here debt adds nothing", "Who gets the cash: debt leaves the tax unchanged"} < set(drawn)


def test_the_lesson_plan_links_every_question():
    plan = (ROOT / "docs" / "teaching" / f"{SLUG}.md").read_text(encoding="utf-8")
    assert set(re.findall(rf"/{SLUG}\?demo=(\w+)", plan)) == set(PAGE.questions)
