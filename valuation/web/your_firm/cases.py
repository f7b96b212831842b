"""Named cases: the one being edited, and up to four others kept beside it."""

from valuation.messages import InputError, Message
from valuation.model.result import Valuation, appraise
from valuation.model.scenario import Scenario
from valuation.web.forms.case import Case
from valuation.web.reader import _


def present_name(case: Case) -> str:
    return _("Base")


def other_cases(case: Case) -> dict[str, Valuation | Message]:
    """By name, each case but the one being edited: its valuation, or why it has none."""
    if not (pinned := case.draft["pinned"]):
        return {}
    try:
        return {_("Pinned"): case.remember("pinned", lambda: appraise(Scenario(**pinned)), pinned)}
    except InputError as error:
        return {_("Pinned"): error.problems[0]}
