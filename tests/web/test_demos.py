"""An answer's words make a claim. Here each claim is held against the figures that it quotes."""

import re

import pytest

from tests.support.browser import ROOT
from tests.support.pages import open_page, sound, type_in, words
from valuation.locale.terms import PAPERS
from valuation.web.shell.page import page_named


def near(figure):
    return pytest.approx(figure, abs=1e-9)


CLAIMS = {
    "safer_shield": lambda p, _: p["after"] == near(10 + 0.3 * 2) and p["after"] > p["before"],
    "heavy_debt": lambda p, _: (
        p["after_ke"] == near(0.46) and 1 < p["after"] / p["before"] < 1.1 < p["times"]
    ),
    "level_debt": lambda p, _: p["last"] > p["first"] and p["vu_last"] < p["vu_first"],
    "growth": lambda p, _: p["apv"] == near(p["cfe"]) and p["ke"] == near(0.1 + 0.04 * 2 / 10.5),
    "abolish": lambda p, _: p["after"] < p["before"] and p["after_ke"] > p["before_ke"] and p["debt"] == 100,
    "both_at_ke": lambda p, _: 0 < 5 * p["lost"] < p["shield"],
    "constant_leverage": lambda p, after: (
        p["last"] < p["first"] and list(after.result.ke) == near([0.16] * 5)
    ),
    "thin_profits": lambda p, _: p["years"] == "1–3" and p["after"] < p["before"],
    "double_debt": lambda p, after: (
        p["equity"] < 0
        and all(new < old for new, old in zip(after.result.wacc, (0.126, 0.132, 0.143, 0.144), strict=True))
    ),
    "no_tax": lambda p, after: list(after.result.wacc) == near([0.151] * 4) and p["ke"] > 0.151,
    "target_leverage": lambda p, _: p["wacc"] == near(0.151 - 0.6 * 0.112 * 0.35) and abs(p["after"]) < 1e-6,
    "late_tax": lambda p, _: p["after"] == near(0.151) and p["lost"] > 0,
    "full_credit": lambda p, _: p["after_vu"] > p["before_vu"] and p["after"] == near(p["before"] / 4),
    "full_payout": lambda p, _: p["after"] == near(0) and p["ke"] > 0.12,
    "follow_assets": lambda p, _: p["before"] == near(160) and p["after"] == near(7.2 / 0.085),
    "miller": lambda p, _: p["after"] == near(0),
}
DEMOS = [(slug, name) for slug in PAPERS for name in page_named(slug).demos]


@pytest.mark.parametrize(("slug", "name"), DEMOS)
def test_a_demonstration_opens_by_its_link_and_its_answer_is_true(slug, name):
    page = page_named(slug)
    demo = page.demos[name]
    before, after = (page.evaluate(page.form.schema(**given)) for given in (demo.start, demo.document))
    answer = demo.answer(before, after)
    assert CLAIMS[name](answer.params, after)

    app = open_page(slug, demo=name)
    assert demo.question in words(app)
    assert answer not in words(app)
    app.session_state[f"answer_{name}"] = True
    assert answer in words(sound(app.run()))
    assert demo.question not in words(type_in(app, ku="17"))


def test_the_lecturers_guide_links_every_demonstration():
    guide = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"/(\w+)\?demo=(\w+)", guide)) == sorted(DEMOS)
