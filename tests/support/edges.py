"""A paper's example pushed to its edges, and what a page shows for it."""

import html
import re

import numpy as np

from tests.support.pages import headline, open_page, verdict, words
from tests.support.reference import reference


def edges_of(example):
    """Scenario files, by what is odd about each."""
    debt, size = example["debt"], example["fcf"][0]
    changes = {
        "as printed": {},
        "no tax": {"tax_rate": 0},
        "no debt": {"debt": [0] * len(debt)},
        "net cash": {"debt": [-each for each in debt]},
        "Kd at Ku": {"kd": example["ku"]},
        "Kd above Ku": {"kd": example["ku"] + 0.03},
        "negative equity": {"debt": [2.2 * each for each in debt]},
        "growth": {"terminal": {"growth": 0.03}, "debt": [*debt[:-1], debt[-2]]},
        "safe growing shield": {
            "terminal": {"growth": 0.1},
            "debt": [*debt[:-1], debt[-2]],
            "debt_shield_rate": "kd",
        },
        "given value": {"terminal": {"value": 5 * size}},
        "late tax": {"tax_rules": {"lag": 1}},
        "target leverage": {"debt": None, "leverage": 0.4},
        "Ke given": {"ku": None, "first_year_ke": 0.2},
        "shields at Ke": {"debt_shield_rate": "ke"},
        "unearned shields": {"ebit": [-0.1 * size, 0.1 * size] + [2 * size] * (len(debt) - 3)},
    }
    return {name: changed(example, **each) for name, each in changes.items()}


def changed(document, **changes):
    return {key: item for key, item in (document | changes).items() if item is not None}


def open_at(slug, document, section="charts", part=None, **view):
    return open_page(slug, document | {"view": {"section": section, "part": part or "", **view}})


def number(text):
    """A figure as a page writes it in English. A rate stays in percent, and a dash is NaN."""
    return np.nan if text == "—" else float(re.sub("[,%+]", "", text).replace("−", "-"))


def tables(app):
    """Each table by its title, and each of its rows by its label, without the empty cells."""
    found = {}
    for each in app.get("html"):
        for title, body in re.findall("<h2>(.*?)</h2>.*?<tbody>(.*?)</tbody>", each.proto.body):
            rows = [re.findall("<t[hd][^>]*>([^<]+)<", row) for row in body.split("</tr>")[:-1]]
            found[html.unescape(title)] = {html.unescape(label): cells for label, *cells in rows}
    return found


def gaps(chart):
    """The length of each bar in percent, once it is seen to start at the line and to match its label."""
    drawn = {}
    for label, ((start, end, *_look),), text, *_rest in chart["bars"]:
        drawn[label] = np.nan if end is None else 100 * end
        assert start == chart["rules"][0][0] == 0
        np.testing.assert_allclose(drawn[label], number(text), atol=0.00501)
    return drawn


def check_the_headline(app, document):
    """Its value, its tick, and the remark on a Ke below Ku, against the second derivation."""
    right = reference(document)
    has_ke = right["equity_value"][:-1] > 0
    assert abs(number(headline(app)["Firm value"]) - right["firm_value"][0]) < 0.006
    assert (verdict(app)[0] == "holds") == has_ke.all()
    below = np.flatnonzero(has_ke & (right["ke"] < right["ku"] - 1e-8))
    assert re.findall(r"In year (\d+) Ke is .*, below Ku", words(app)) == [str(row + 1) for row in below[:1]]
    if below.size:
        cause = (
            "net cash"
            if right["debt"][0] < 0
            else "With Kd above"
            if document["kd"] > document["ku"]
            else "safer"
        )
        assert cause in words(app).partition("below Ku")[2].partition("\n")[0]
    return right


def check_the_answer(page, name, prediction, claim):
    """`claim` gets the figures that the answer quotes, and the second derivation's before and after."""
    question = page.questions[name]
    documents = question.start, question.changed
    before, after = (page.evaluate(page.form.schema(**each)) for each in documents)
    assert question.predictions[question.came_true(before, after)] == prediction
    assert claim(question.answer(before, after).params, *map(reference, documents))
