"""Numbers as people type them."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from valuation import InputError
from valuation.files.numbers import parse_amount, parse_rate, parse_ratio, read
from valuation.locale import Localizer

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
marks = st.sampled_from(".,")


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(
    ("text", "number"),
    {
        "8,5": 8.5, "8.5": 8.5, ",5": 0.5, "1.234,5": 1234.5, "1,234.5": 1234.5, "1 234,5": 1234.5,
        "1.234.567": 1234567, "12,34,567": 1234567, "0,125": 0.125, "1234.567": 1234.567, "(12)": -12,
        "5-": -5, "+5": 5, "R$ 1.234,50": 1234.5, "-$5": -5, "$(5)": -5, "($5)": -5, "5 €": 5, "US$ 7": 7,
        "USD 7": 7, "7USD": 7, "S/ 7": 7, "1e3": 1000, "1,5E+03": 1500, "1.250e3": 1250, "１２": 12,
        "1'234.5": 1234.5, "−5": -5, "\u200e5\xa0": 5,
    }.items(),
)  # fmt: skip
def test_amounts_that_mean_one_thing(text, number, decimal):
    assert parse_amount(text, decimal) == number


def test_a_lone_mark_before_three_digits_follows_the_convention():
    assert (parse_amount("1.250", "."), parse_amount("1.250", ",")) == (1.25, 1250)
    assert (parse_amount("1,250", "."), parse_amount("1,250", ",")) == (1250, 1.25)
    assert (read("1.250").ambiguous, read("1.250").implies, read("1.25").implies) == (True, None, ".")


@pytest.mark.parametrize(
    "text",
    ["", "-", "abc", "1,2,3", "1.2.3", "12 34", "1,23.4", "--5", "(-5)", "(5", "1-2", "10²", "½", "5$5",
     "nan", "inf", "1e999", "1_000", "0x10", "5k", "5%%", "5%", "9" * 81, "1e5$5", "1$.5", "1.$5"],
)  # fmt: skip
def test_refusals(text):
    with pytest.raises(InputError):
        parse_amount(text)


@pytest.mark.parametrize(
    ("text", "rate"), {"8,5": 0.085, "8.5 %": 0.085, "12,125": 0.12125, "(2%)": -0.02, "−2%": -0.02}.items()
)
def test_rates(text, rate):
    assert parse_rate(text) == rate


def test_ratios():
    assert (parse_ratio("1,125"), parse_ratio("80%")) == (1.125, 0.8)


@seeded
@given(st.text("0123456789.,' ()-−+%$eE€R²٣\0", max_size=12) | st.text(max_size=8), marks)
def test_any_text_gives_a_finite_number_or_our_own_error(text, decimal):
    for parse in (lambda each: parse_amount(each, decimal), parse_rate, parse_ratio):
        try:
            assert math.isfinite(parse(text))
        except InputError as error:
            assert error.problems


@seeded
@given(
    st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(10**7), 10**7).map(lambda n: n / 1000),
    marks,
)
def test_what_a_field_shows_reads_back_as_the_same_float(number, decimal):
    local = Localizer(decimal=decimal)
    assert parse_amount(local.exact(number), decimal) == number
    if abs(number) < 1e300:
        assert parse_rate(local.exact(number, percent=True)) == number
