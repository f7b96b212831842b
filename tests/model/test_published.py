"""Every figure that the papers and textbooks print, to half a unit of its last digit."""

import pytest

from valuation import Scenario, value
from valuation.files.published import matches, published


def test_no_printed_figure_is_left_out():
    assert sum(len(row) for case in published().values() for row in case.printed.values()) == 248


@pytest.mark.parametrize("name", published())
def test_printed_figures(name):
    case = published()[name]
    result = value(Scenario(**case.scenario))
    for key, printed in case.printed.items():
        computed = (result.npv,) if key == "npv" else getattr(result, key)
        for place, figure in enumerate(printed):
            assert matches(figure, computed[place]), (case.source, key, place, computed[place])
    assert list(result.methods.values()) == pytest.approx([result.firm_value[0]] * 4, rel=1e-12)
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("computed", "expected"), [(1.2349, True), (1.2251, True), (1.2351, False), (1.2249, False)]
)
def test_a_match_is_within_half_a_unit(computed, expected):
    assert matches("1.23", computed) is expected


def test_every_method_gives_one_value_where_the_third_papers_appendix_has_two():
    """Table A6's shields, 24,046.12, added to the unlevered 585,228.51 of the main text."""
    result = value(Scenario(**published()["circularity-kd"].scenario))
    assert list(result.methods.values()) == pytest.approx([585_228.51 + 24_046.12] * 4, abs=0.01)


def test_the_third_papers_first_ke_leads_back_to_its_ku():
    scenario = Scenario(**published()["circularity-ku"].scenario).replace(ku=None, first_year_ke=0.2138)
    assert value(scenario).ku == pytest.approx([0.151] * 4, abs=5e-5)
