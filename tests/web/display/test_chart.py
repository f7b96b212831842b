import pytest

from valuation.web.display.chart import stacked


@pytest.mark.parametrize(
    ("sizes", "ends"),
    [
        ((3, 2), [(0, 3), (3, 5)]),
        ((7, -2), [(0, 5), (0, -2)]),
        ((-1, 6), [(0, -1), (0, 5)]),
        ((2, -7), [(0, 2), (0, -5)]),
    ],
)
def test_a_stacked_bar_ends_at_the_sum_of_its_parts(sizes, ends):
    assert [part[:2] for part in stacked(*((size, "debt", "") for size in sizes))] == ends
