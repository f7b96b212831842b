"""A cell of a grid and a draw of a simulation equal a single valuation of the same inputs."""

import math
import tracemalloc
from statistics import NormalDist

import numpy as np
import pytest

from tests.support.scenarios import valid_scenarios
from valuation import InputError, Scenario, value
from valuation.analysis.drivers import DRIVERS, present_drivers
from valuation.analysis.sensitivity import goal_seek, grid, tornado
from valuation.analysis.simulation import PERCENTILES, Spreads, draw, simulate
from valuation.model.result import appraise

GORDON = appraise(
    Scenario(
        fcf=[10], debt=0, ku=0.08, kd=0.05, tax_rate=0.3, terminal={"growth": 0.04}, investment=240, shares=5
    )
)
PATHS = {
    "growth": ["terminal.growth"],
    "equity_rate": ["equity_interest.rate"],
    "fcf_level": ["fcf", "terminal.fcf"],
    "debt_level": ["debt"],
    "ebit_level": ["ebit"],
    "terminal_level": ["terminal.value"],
}


def by_hand(scenario, settings):
    """The firm value after editing the scenario as a user would; NaN if that is refused."""
    document = scenario.to_dict()
    for key, setting in settings.items():
        for path in PATHS.get(key, [key]):
            group, _, last = path.rpartition(".")
            holder = document.get(group, {}) if group else document
            if last in holder:
                old = np.array(holder[last])
                holder[last] = (
                    old * setting if key.endswith("level") else old - old.flat[0] + setting
                ).tolist()
    if "leverage" in settings and isinstance(document["leverage"], list) and "terminal" not in document:
        document["leverage"] = document["leverage"][: scenario.years]
    try:
        return value(Scenario(**document)).firm_value[0]
    except InputError:
        return math.nan


def same(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-9, nan_ok=True)


def test_grid_cells_equal_single_valuations():
    seen = set()
    for turn, scenario in enumerate(valid_scenarios(21, 40)):
        valuation = appraise(scenario)
        keys = list(present_drivers(valuation))
        across, down = keys[turn % len(keys)], keys[(turn + 2) % len(keys)]
        seen |= {across, down}
        table = grid(valuation, "firm_value", (across, DRIVERS[across].step), (down, DRIVERS[down].step))
        assert table.values[3, 3] == same(valuation.result.firm_value[0])
        for i, j in ((0, 0), (6, 1), (2, 6)):
            assert table.values[i, j] == same(
                by_hand(scenario, {across: table.across[j], down: table.down[i]})
            )
        assert set(table.reasons) == set(map(tuple, np.argwhere(np.isnan(table.values)).tolist()))
    assert seen == set(DRIVERS)


def test_an_impossible_cell_is_blank_with_its_reason():
    table = grid(GORDON, "per_share", ("ku", 0.01), ("growth", 0.01))
    assert table.values[3, 6] == pytest.approx(10 / (0.11 - 0.04) / 5)
    assert math.isnan(table.values[4, 0])
    assert "Growth of 5.00% after year 1 is not below Ku (5.00%)" in table.reasons[4, 0]
    assert (
        "Tax rate on shields is out of range"
        in grid(GORDON, "npv", ("tax_rate", 0.2), ("ku", 0.01)).reasons[3, 0]
    )


def test_the_tornado_moves_one_input_at_a_time_and_sorts_by_effect():
    swings = tornado(GORDON, "npv")
    assert [swing.driver for swing in swings[:3]] == ["ku", "growth", "fcf_level"]
    assert swings[0].values == pytest.approx((10 / 0.03 - 240, 10 / 0.05 - 240))
    assert swings[2].values == pytest.approx((9 / 0.04 - 240, 11 / 0.04 - 240))


@pytest.mark.parametrize(
    ("driver", "goal", "found"), [("ku", 100, 0.14), ("growth", 500, 0.06), ("growth", 1e5, 0.0799)]
)
def test_goal_seek_inverts_gordons_formula(driver, goal, found):
    assert goal_seek(GORDON, "firm_value", driver, goal) == pytest.approx(found)


def test_goal_seek_finds_leverage_and_admits_when_nothing_will_do():
    levered = appraise(GORDON.scenario.replace(debt=None, leverage=0.2))
    assert goal_seek(levered, "firm_value", "leverage", 10 / (0.04 - 0.3 * 0.05 * 0.6)) == pytest.approx(0.6)
    assert goal_seek(levered, "firm_value", "leverage", 1000) is None
    assert goal_seek(GORDON, "firm_value", "ku", -5) is None


def test_draws_equal_single_valuations():
    spreads = Spreads(0.03, 0.02, 0.2, 0.5)
    for scenario in valid_scenarios(22, 12):
        valuation = appraise(scenario)
        (settings,) = draw(valuation, spreads, 9, seed=3)
        singles = np.array([by_hand(scenario, {key: x[i] for key, x in settings.items()}) for i in range(9)])
        run = simulate(valuation, "firm_value", spreads, 9, seed=3)
        answered = singles[~np.isnan(singles)]
        assert (run.answered, sum(count for count, _ in run.failures)) == (answered.size, 9 - answered.size)
        assert run.percentiles == same(np.percentile(answered, PERCENTILES).tolist())


def test_the_distribution_is_the_normal_one_when_only_the_flows_vary():
    run, exact = simulate(GORDON, "npv", Spreads(fcf=0.1), 50_000, seed=1), NormalDist(10, 25)
    assert run.percentiles == pytest.approx([exact.inv_cdf(p / 100) for p in PERCENTILES], abs=0.8)
    assert run.negative_npv == pytest.approx(exact.cdf(0), abs=0.01)
    assert sum(run.counts) + run.beyond_edges == 50_000


def test_draws_with_no_answer_are_counted_and_explained():
    steps = []
    run = simulate(GORDON, "firm_value", Spreads(growth=0.04), 20_000, seed=1, progress=steps.append)
    ((count, reason),) = run.failures
    assert count == run.draws - run.answered
    assert count / run.draws == pytest.approx(1 - NormalDist().cdf(1), abs=0.01)
    assert "is not below Ku" in reason
    assert len(steps) > 1
    assert steps[-1] == 1


def test_a_seed_repeats_and_another_differs():
    first, again, other = (simulate(GORDON, "npv", Spreads(0.005), 500, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_too_many_draws_are_refused_by_name():
    with pytest.raises(InputError, match="20,000,000 draw-periods"):
        simulate(GORDON, "npv", Spreads(), 20_000_001, 1)


def test_a_simulation_does_not_hold_every_draws_workings():
    firm = appraise(GORDON.scenario.replace(fcf=[10] * 10, debt=50))
    tracemalloc.start()
    simulate(firm, "npv", Spreads(0.005, 0.002, 0.1), 800_000, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 800_000 * 10 * 8, "less than a single array of all draws and years"


def test_goal_seek_reaches_the_end_of_an_inputs_range():
    levered = appraise(GORDON.scenario.replace(debt=100))
    assert goal_seek(levered, "firm_value", "tax_rate", 250) == pytest.approx(0, abs=1e-12)
