"""The sample's estimates never stand among a visitor's, and the charts are those of the chosen method."""

import pytest

from tests.support.pages import charts, headline, open_page, open_section, page_named, type_in, verdict, words

SLUG = "cost_of_equity"
PAGE = page_named(SLUG)
PEERS = {"name": ["B", "C"], "beta": [0.9, 1.5], "debt": [0, 50], "equity": [70, 50]}
PEERS |= {"tax_rate": [0.25, 0.5], "debt_beta": [0, 0]}
BOOKS = {
    "year": ["", ""],
    "equity": [100, 110],
    "dividends": [0, 8],
    "risk_free": [0, 0.1],
    "prices": [1, 1.1],
}
# The sample's Ke from its books, twice, then from its own beta and from its owner's mix.
SAMPLE_RESULTS = ("20.0%", "19.95%", "13.20%", "11.72%")


def opened(**changes):
    return open_page(SLUG, PAGE.example | changes)


def compared(app):
    title, chart = list(charts(app).items())[-1]
    return title, [bar[0] for bar in chart["bars"]]


def test_the_example_compares_all_four_and_says_that_they_are_samples():
    app = open_page(SLUG)
    assert (compared(app)[0], len(compared(app)[1])) == ("Estimates from sample data", 4)
    assert verdict(app) == ("doubtful", "Sample data")
    assert not app.warning


def test_a_visitors_comparables_drive_the_sample_off_the_page():
    app = opened(comparables=PEERS)
    assert compared(app) == ("Estimates from your own data", ["Comparable firms"])
    assert not verdict(app)
    for name in set(PAGE.sections) - {"against"}:
        said = words(open_section(app, SLUG, name))
        assert not [figure for figure in SAMPLE_RESULTS if figure in said], name


def test_the_samples_rates_and_debt_under_a_visitors_comparables_are_named():
    app = opened(comparables=PEERS, debt=9, equity=50)
    assert "4 inputs are still the example's" in words(app)
    app = type_in(app, kd="7", risk_free="4", market_premium="5")
    assert "1 input is still the example's: Tax rate" in words(app)
    assert "still the example's" not in words(type_in(app, tax_rate="21"))


def test_each_method_joins_once_it_has_the_visitors_figures():
    app = opened(comparables=PEERS, equity_beta=1.4, history=BOOKS)
    assert compared(app)[1] == ["Comparable firms", "The firm's own beta", "Accounting returns"]


def test_a_sample_method_that_is_chosen_is_flagged_and_kept_apart():
    app = opened(comparables=PEERS, method="accounting")
    assert "rests on the paper's sample books" in words(app)
    assert compared(app) == ("Estimates from your own data", ["Comparable firms"])


def test_a_sample_row_left_among_the_visitors_is_named():
    mixed = {key: [*cells, *PAGE.example["comparables"][key]] for key, cells in PEERS.items()}
    app = opened(comparables=mixed)
    assert "Row 3 still holds the paper's sample" in words(app)
    assert verdict(app) == ("doubtful", "Sample data")


def test_the_papers_economy_under_the_visitors_books_is_flagged():
    history = PAGE.example["history"] | {"equity": list(range(100, 111))}
    assert "rests on the paper's sample" in words(opened(method="accounting", history=history))


@pytest.mark.parametrize(
    ("changes", "beta"),
    [
        ({"method": "comparables"}, (0.9 + 1.5 / 1.5) / 2 * (1 + 0.65 * 70 / 145)),
        ({"method": "comparables", "formula": "ku"}, (0.9 + 1.5 / 2) / 2 * (1 + 70 / 145)),
        ({"method": "capm", "equity_beta": 1.7, "debt_beta": 0.3}, 1.7),
        ({"method": "owner", "mix": "riskiest", "mix_share": 0.5}, 1.5),
    ],
)
def test_the_beta_chart_marks_the_chosen_methods_beta_on_its_line(changes, beta):
    app = opened(comparables=PEERS, **changes)
    chart = next(iter(charts(app).values()))
    *peers, (ratio, marked, text, _) = chart["points"]
    assert (ratio, marked) == pytest.approx((70 / 145, beta))
    assert text == headline(app)["Equity beta"] == f"{beta:.2f}"
    assert len(peers) == 2 * (changes["method"] == "comparables")
    _, (_, far), (bare, top), *_ = chart["lines"][0]
    assert bare + (top - bare) * ratio / far == pytest.approx(beta)


def test_the_books_have_no_beta_and_draw_none():
    assert "Beta" not in str(charts(opened(method="accounting")))


def test_a_premium_is_added_and_drawn_and_may_be_emptied():
    app = type_in(opened(method="capm"), extra_premium="2,5")
    assert headline(app)["Cost of equity, Ke"] == "15.70%"
    assert [bar[2] for bar in charts(app)["What Ke is made of"]["bars"]] == [
        "6.00%",
        "7.20%",
        "2.50%",
        "15.70%",
    ]
    assert headline(type_in(app, extra_premium=""))["Cost of equity, Ke"] == "13.20%"


@pytest.mark.parametrize("method", ["comparables", "capm", "accounting", "owner"])
@pytest.mark.parametrize("edge", [{"debt": 0, "history": BOOKS}, {"debt": 1e24, "market_premium": -0.99}])
def test_every_section_draws_at_an_edge(method, edge):
    app = opened(method=method, **edge)
    for name in PAGE.sections:
        assert headline(open_section(app, SLUG, name))
