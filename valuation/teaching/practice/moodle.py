"""A set of problems as a Moodle XML question bank, with one category for each kind.

A problem with one answer is a Numerical question. One with several is an Embedded Answers (Cloze) question.
Moodle takes the first alternative that lies within its tolerance, so the right one comes first.
"""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from valuation.locale import Localizer
from valuation.messages import N_
from valuation.teaching.practice.marking import RIGHT
from valuation.teaching.practice.problems import Answer, Problem
from valuation.teaching.practice.statement import figures_as_html, request, solution, story

TYPING = N_("Type each number with no percent sign and no thousands mark.")

# What would end a Cloze alternative or its feedback. The importer undoes each of these.
_CLOZE_ESCAPES = str.maketrans({"}": r"\}", "#": r"\#", "~": "&#126;", "\\": "&#92;"})


def _number(answer: Answer, figure: float) -> str:
    """As a student types it: a rate as a percentage."""
    typed = figure * (100 if answer.quantity.unit == "rate" else 1)
    return f"{typed:.6f}".rstrip("0").rstrip(".")


def _alternatives(answer: Answer, local: Localizer) -> Iterator[tuple[int, str, str]]:
    """The percentage of the mark, the number and the feedback of each."""
    for figure, feedback in ((answer.value, RIGHT), *answer.mistakes):
        yield 100 * (feedback == RIGHT), _number(answer, figure), escape(local.say(feedback), quote=False)


def _cloze(answer: Answer, local: Localizer) -> str:
    tolerance = _number(answer, answer.tolerance)
    alternatives = (
        f"%{share}%{number}:{tolerance}#{feedback.translate(_CLOZE_ESCAPES)}"
        for share, number, feedback in _alternatives(answer, local)
    )
    return f"{{1:NUMERICAL:{'~'.join(alternatives)}}}"


def _add_text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _question_text(problem: Problem, local: Localizer) -> str:
    asked = []
    for answer in problem.answers:
        label, is_rate = escape(answer.quantity.label(local)), answer.quantity.unit == "rate"
        box = f" = {_cloze(answer, local)}" if len(problem.answers) > 1 else ""
        asked.append(f"<li>{label}{box}{(' %' if box else ' (%)') * is_rate}</li>")
    return "".join(
        [
            _paragraph(story(problem, local)),
            figures_as_html(problem, local),
            _paragraph(request(problem, local)),
            f"<ul>{''.join(asked)}</ul>",
            _paragraph(local.say(TYPING)),
        ]
    )


def _add_question(quiz: Element, problem: Problem, name: str, local: Localizer) -> None:
    first, *more = problem.answers
    question = SubElement(quiz, "question", type="cloze" if more else "numerical")
    _add_text(question, "name", name)
    _add_text(question, "questiontext", _question_text(problem, local), format="html")
    worked = "".join(_paragraph(line.text) for line in solution(problem, local))
    _add_text(question, "generalfeedback", worked, format="html")
    if not more:
        for share, number, feedback in _alternatives(first, local):
            alternative = _add_text(question, "answer", number, fraction=str(share))
            _add_text(alternative, "feedback", feedback, format="html")
            SubElement(alternative, "tolerance").text = _number(first, first.tolerance)
    _add_text(question, "hint", _paragraph(local.say(problem.kind.hint)), format="html")


def write_bank(problems: Sequence[Problem], seed: int, local: Localizer) -> bytes:
    quiz = Element("quiz")
    for title, of_one_kind in groupby(problems, lambda problem: local.say(problem.kind.title)):
        path = f"$course$/top/WACC Lab/{title.replace('/', '//')}"
        _add_text(SubElement(quiz, "question", type="category"), "category", path)
        for number, problem in enumerate(of_one_kind, 1):
            _add_question(quiz, problem, f"{title} ({seed}-{number})", local)
    indent(quiz)
    return tostring(quiz, encoding="UTF-8", xml_declaration=True)
