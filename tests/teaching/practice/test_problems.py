"""The engine marks each problem; the worked solution reaches the same figures from the givens alone."""

import os
import re
from functools import cache
from itertools import combinations, islice

import pytest

from tests.support.latex import calculate
from valuation import InputError, Scenario, value
from valuation.analysis.shortcuts import first_wacc
from valuation.files.published import published
from valuation.locale import Localizer
from valuation.model.result import appraise
from valuation.teaching.practice.kind import FEW_STEPS, FULL, ONE_STEP, work
from valuation.teaching.practice.kinds import BY_PAPER, KINDS, kinds_named, wording
from valuation.teaching.practice.marking import WRONG, mark
from valuation.teaching.practice.problems import AS_FRACTION, AS_PERCENTAGE, problem_set, problems_of
from valuation.teaching.practice.statement import as_text, figures_as_html, solution

COUNT = 8 * int(os.environ.get("SEEDS", 1))
ENGLISH, COMMAS = Localizer(), Localizer("en", ",")

each_topic = pytest.mark.parametrize("topic", KINDS)


@cache
def drawn(topic):
    found = list(islice(problems_of(KINDS[topic], 7), COUNT))
    assert len(found) == COUNT
    return found


def test_every_paper_has_problems_from_one_step_to_a_full_valuation():
    assert len(KINDS) >= 12
    for kinds in BY_PAPER.values():
        assert {kind.level for kind in kinds} == {ONE_STEP, FEW_STEPS, FULL}


@each_topic
def test_the_working_needs_only_the_givens_and_agrees_with_the_engine(topic):
    for problem in drawn(topic):
        by_hand, result = work(problem.kind.working, problem.given), value(Scenario(**problem.scenario))
        assert min(result.to_frame()["equity_value"]) >= 0
        for answer in problem.answers:
            assert by_hand[answer.quantity.name] == pytest.approx(answer.value, rel=1e-9, abs=1e-9)


@each_topic
def test_the_text_and_the_tables_show_every_given_in_full_and_each_is_round(topic):
    for problem in drawn(topic):
        lines = [line for line in as_text(problem, ENGLISH) if " = " in line]
        shown = [line.rpartition(" = ")[2] for line in lines]
        cells = re.findall(r"<td[^>]*>([^<]+)", figures_as_html(problem, ENGLISH))
        assert sorted(cells) == sorted(shown)
        for text, given in zip(shown, problem.given.values(), strict=True):
            whole = int(text.replace(",", "").replace("−", "-").rstrip("%"))
            assert whole / (100 if "%" in text else 1) == pytest.approx(given)


@each_topic
def test_each_line_of_the_solution_can_be_repeated_on_a_calculator(topic):
    for line in solution(drawn(topic)[0], ENGLISH):
        _, numbers, result = line.latex
        assert calculate(numbers) == pytest.approx(calculate(result), rel=1e-4), line
        *_, numbers, result = line.text.translate(str.maketrans("×−;", "*-,", ",")).split(" = ")
        numbers, result = (eval(re.sub(r"([\d.]+)%", r"(\1/100)", side)) for side in (numbers, result))
        assert numbers == pytest.approx(result, rel=1e-4), line


@each_topic
@pytest.mark.parametrize("local", [ENGLISH, COMMAS])
def test_rounded_answers_are_marked_right_and_every_mistake_is_named(topic, local):
    for problem in drawn(topic):
        named = set()
        for answer in problem.answers:
            show = answer.quantity.show
            assert mark(answer, show(answer.value, local), local.decimal).right
            assert not mark(answer, show(answer.value + 2 * answer.tolerance, local), local.decimal).right
            for figure, feedback in answer.mistakes:
                verdict = mark(answer, show(figure, local), local.decimal)
                assert (verdict.right, verdict.feedback) == (False, feedback)
                named.add(feedback)
            figures = [answer.value, *(figure for figure, _ in answer.mistakes)]
            assert all(abs(a - b) > 2 * answer.tolerance for a, b in combinations(figures, 2))
        assert named >= {mistake.feedback for mistake in problem.kind.mistakes}


def mistaken(answer, feedback):
    return next(figure for figure, said in answer.mistakes if said == feedback)


def test_a_mistakes_figure_is_what_the_engine_gives_for_that_mistake():
    project = drawn("no_circularity")[0]
    held = first_wacc(appraise(Scenario(**project.scenario))).value
    assert mistaken(project.answers[0], wording.ONE_WACC) == pytest.approx(held)
    level = drawn("ke_without_loop")[0]
    for theory, feedback in (("ku", wording.SHIELD_AT_KU), ("kd", wording.SHIELD_AT_KD)):
        other = value(Scenario(**level.scenario | {"debt_shield_rate": theory}))
        assert mistaken(level.answers[0], feedback) == pytest.approx(other.ke[0])


def test_a_working_gives_the_papers_printed_figures_on_its_example():
    printed = published()["ke-shield-finite"].printed
    given = {
        "FCF_1": 1,
        "FCF_2": 2,
        "FCF_3": 3,
        "D_0": 2,
        "D_1": 2,
        "D_2": 2,
        "Ku": 0.1,
        "Kd": 0.06,
        "T": 0.3,
    }
    found = work(KINDS["finite_at_ke"].working, given)
    assert [f"{found[name]:.4f}" for name in ("Ke_1", "Ke_2", "Ke_3")] == printed["ke"]
    assert f"{found['V_0']:.4f}" == printed["firm_value"][0]


def test_either_decimal_mark_is_read_whatever_the_readers_own():
    wacc, firm, _ = drawn("target_leverage")[0].answers
    for decimal in ".,":
        for swap in (str, COMMAS.notation):
            assert mark(firm, swap(f"{firm.value:.3f}"), decimal).right
            assert mark(firm, swap(f"{firm.value:,.2f}"), decimal).right
            assert mark(wacc, swap(f"{100 * wacc.value:.3f}"), decimal).right
    assert mark(wacc, f"{wacc.value:.4f}").feedback == AS_FRACTION
    assert mark(wacc, "99").feedback == WRONG
    with pytest.raises(InputError, match="not a number"):
        mark(firm, "about ten")


def test_a_gain_typed_as_a_percentage_needs_its_sign():
    gain, _firm = drawn("integrated_gain")[0].answers
    assert mark(gain, f"{gain.value:.2%}").right
    assert mark(gain, f"{100 * gain.value:.2f}").feedback == AS_PERCENTAGE


def test_a_seed_repeats_its_problems_and_another_changes_them():
    def givens(seed):
        return [tuple(problem.given.items()) for problem in problem_set(kinds_named([]), 30, seed)]

    first = givens(7)
    assert first == givens(7)
    assert len({*first, *givens(8)}) == 60


def test_a_short_set_covers_every_paper_and_a_topic_keeps_its_numbers_in_any_set():
    short = problem_set(kinds_named([]), 4, 7)
    assert [problem.paper for problem in short] == list(BY_PAPER)
    assert all(problem.given == drawn(problem.kind.topic)[0].given for problem in short)
