"""Every line is read back from its LaTeX: SymPy proves its symbols, and a calculator checks its numbers."""

import os
import random
import re

import pytest
import sympy

from tests.support.latex import arithmetic, calculate
from tests.support.scenarios import firm, random_real_firm, random_scenario, tax_system, valid_scenarios
from valuation import InputError, Scenario, TaxSystem, value
from valuation.files.published import published
from valuation.locale import Localizer
from valuation.model.result import appraise
from valuation.teaching.derivations import (
    deductible_dividends,
    integrated_vs_classical,
    ke_as_shield_risk,
    wacc_circularity,
)

SEEDS = int(os.environ.get("SEEDS", 1))
FIRM_PAPERS = (ke_as_shield_risk, deductible_dividends, wacc_circularity)


def example(name, **changes):
    return appraise(Scenario(**published()[name].scenario | changes))


EXAMPLES = {
    "ke": lambda: ke_as_shield_risk.derive(example("ke-shield-finite")),
    "dividends": lambda: deductible_dividends.derive(example("dividends-kd-ke")),
    "circularity": lambda: wacc_circularity.derive(example("circularity-ku")),
    "fixed": lambda: integrated_vs_classical.derive(TaxSystem(**tax_system())),
    "ratio": lambda: integrated_vs_classical.derive(TaxSystem(**tax_system(debt_policy="constant_ratio"))),
}


def difference(latex):
    left, right = (sympy.parse_expr(arithmetic(side)) for side in latex.split(" = "))
    return left - right


def follows(claim, grounds):
    """Solve each ground for a name that it is linear in, and see the claim reduce to 0 = 0.

    Only divisors are assumed not to vanish, so the name with the simplest coefficient is chosen.
    """
    while grounds:
        ground, *grounds = grounds
        ground = sympy.expand(sympy.numer(sympy.together(ground)))
        linear = [x for x in sorted(ground.free_symbols, key=str) if sympy.degree(ground, x) == 1]
        name = min(linear, key=lambda x: sympy.count_ops(ground.coeff(x)))
        solved = -ground.coeff(name, 0) / ground.coeff(name)
        claim, *grounds = (each.subs(name, solved) for each in (claim, *grounds))
    return sympy.cancel(sympy.together(claim)) == 0


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_step_follows_from_the_steps_that_it_cites_and_needs_them_all(name):
    lines = EXAMPLES[name]().lines
    assert [line.number for line in lines] == list(range(1, len(lines) + 1))
    assert lines[-1].follows_from
    for line in (line for line in lines if line.follows_from):
        assert max(line.follows_from) < line.number
        claim, grounds = (
            difference(line.symbols),
            [difference(lines[n - 1].symbols) for n in line.follows_from],
        )
        assert follows(claim, grounds), line
        assert not any(follows(claim, grounds[:n] + grounds[n + 1 :]) for n in range(len(grounds))), line


def by_equation(derivation):
    return {line.equation: line for line in derivation.lines}


def test_the_proof_rejects_the_misprint_in_a8b():
    lines = by_equation(EXAMPLES["ke"]())
    printed = lines["A8b"].symbols.replace(r"- \mathrm{Kd}", r"+ \mathrm{Kd}")
    assert not follows(difference(printed), [difference(lines["A8a"].symbols)])


def rounding_in(latex):
    """How far a side could move if each of its figures were off in its sixth digit."""
    exact = calculate(latex)
    latex = latex.replace("{,}", "")
    nudged = (
        f"{latex[: found.start()]}{float(found[0]) * (1 + 5e-6):.15f}{latex[found.end() :]}"
        for found in re.finditer(r"[\d.]+", latex)
    )
    return sum(abs(calculate(each) - exact) for each in nudged)


def check_numbers(derivation):
    """The share of lines that have numbers, once each is seen to be true and each gap explained."""
    for part in derivation.parts:
        if not all(line.numbers for line in part.lines):
            assert any("symbols" in note for note in part.notes), part
        for line in (line for line in part.lines if line.numbers):
            *sides, result = line.numbers.split(" = ")
            for side in sides:
                slack = 1.1 * (rounding_in(side) + rounding_in(result)) + 1e-11
                assert calculate(side) == pytest.approx(calculate(result), abs=slack), line
    return sum(bool(line.numbers) for line in derivation.lines) / len(derivation.lines)


@pytest.mark.parametrize("paper", FIRM_PAPERS)
@pytest.mark.parametrize("make", [random_scenario, random_real_firm])
def test_both_sides_are_equal_for_random_firms(paper, make):
    rng = random.Random(5)
    shares = [
        check_numbers(paper.derive(appraise(case), year=rng.randint(1, case.years)))
        for case in valid_scenarios(12, 12 * SEEDS, make)
    ]
    assert sum(shares) > 0.5 * len(shares)


def random_tax_systems(count):
    rng = random.Random(3)
    for _ in range(count):
        personal = rng.choice([0, 0.2])
        case = tax_system(
            retention=rng.choice([0, 1, rng.uniform(0, 0.7), rng.uniform(0, 0.5)]),
            return_on_investment=rng.uniform(0.05, 0.25),
            corporate_tax=rng.choice([0, 0.27, 0.35]),
            credit=rng.choice([0, 1, rng.random()]),
            debt=rng.choice([0, 3000, rng.uniform(-100, 600), 300]),
            coupon=rng.choice([None, 0.1]),
            debt_policy=rng.choice(["fixed_growth", "constant_ratio"]),
            interest_tax=personal,
            dividend_tax=rng.choice([personal, 0.1]),
        )
        try:
            value(TaxSystem(**case))
        except InputError:
            continue
        yield TaxSystem(**case)


def test_both_sides_are_equal_for_random_tax_systems():
    shares = [check_numbers(integrated_vs_classical.derive(case)) for case in random_tax_systems(40 * SEEDS)]
    assert sum(shares) > 0.9 * len(shares) > 20


@pytest.mark.parametrize("paper", FIRM_PAPERS)
@pytest.mark.parametrize(
    "changes",
    [
        {"debt": 0},
        {"debt": 0, "debt_shield_rate": "miles_ezzell"},
        {"tax_rate": 0},
        {"kd": 0},
        {"kd": 0.12},
        {"ku": 0},
        {"debt": [150, 150, 150, 0]},
        {"fcf": [0, 0, 0], "debt": 0},
        {"fcf": [-100, 110, 120]},
    ],
)
def test_a_firm_at_the_models_edge_shows_nothing_false(paper, changes):
    valuation = appraise(Scenario(**firm(**changes)))
    for year in (1, 3):
        check_numbers(paper.derive(valuation, year=year))


@pytest.mark.parametrize(
    ("name", "equation", "printed"),
    [("ke", "A8e", 0.1284), ("dividends", "A12c", 0.1691), ("circularity", "7", 0.2138)],
)
def test_a_papers_example_ends_at_its_printed_ke(name, equation, printed):
    derivation = EXAMPLES[name]()
    assert check_numbers(derivation) == 1
    assert derivation.parts[-1].notes == ("The numbers are this case's, for year 1.",)
    result = by_equation(derivation)[equation].numbers.split(" = ")[-1]
    assert calculate(result) == pytest.approx(printed, abs=5e-5)


def test_a_case_under_another_theory_is_valued_again_and_says_so():
    derivation = ke_as_shield_risk.derive(example("ke-shield-perpetuity", debt_shield_rate="kd"))
    assert all("valued again" in part.notes[0] for part in derivation.parts)
    assert derivation.lines[-1].numbers.endswith(r"\mathbf{11\%}")


def test_a_case_that_cannot_meet_the_premise_shows_symbols_only():
    derivation = ke_as_shield_risk.derive(appraise(Scenario(**firm(debt=[150, 150, 150, 0]))))
    assert check_numbers(derivation) == 0
    assert "year 3" in derivation.parts[0].notes[1]


def test_only_a_level_perpetuity_is_called_this_case_in_appendix_c():
    finite = wacc_circularity.derive(example("circularity-kd")).parts[3]
    level = wacc_circularity.derive(example("ke-shield-perpetuity", debt_shield_rate="kd")).parts[3]
    assert "not this case's" in finite.notes[0]
    assert "are this case's" in level.notes[0]


def test_different_personal_taxes_are_set_aside_for_ke_and_it_says_so():
    parts = integrated_vs_classical.derive(TaxSystem(**tax_system(interest_tax=0.3))).parts
    assert ["no personal taxes" in part.notes[0] for part in parts] == [False] * 4 + [True] * 2


def test_numbers_follow_the_readers_decimal_mark_and_the_chosen_year():
    derivation = ke_as_shield_risk.derive(example("ke-shield-finite"), Localizer("es", ",").notation, year=3)
    last = derivation.lines[-1]
    assert "D_{2}" in last.symbols
    assert last.numbers == r"10\% + (10\% - 6\%) \times \frac{2}{2{,}727273 - 2} = \mathbf{21\%}"
