"""Valuing the case. The engine counts periods in “years”, so with shorter ones its messages say which."""

from valuation.messages import N_, InputError, Message
from valuation.model.result import Valuation, appraise
from valuation.model.scenario import Scenario

RIDERS = {
    2: N_("{message} Periods here are half-years, so read “half-year” for “year”."),
    4: N_("{message} Periods here are quarters, so read “quarter” for “year”."),
    12: N_("{message} Periods here are months, so read “month” for “year”."),
}


def in_periods(message: Message, scenario: Scenario) -> Message:
    rider = RIDERS.get(scenario.get("timing.per_year"))
    if rider is None or not message.params.keys() & {"year", "years"}:
        return message
    return Message(rider, field=message.field, message=message, year=message.params.get("year"))


def evaluate(scenario: Scenario) -> Valuation:
    try:
        return appraise(scenario)
    except InputError as error:
        raise InputError(*(in_periods(problem, scenario) for problem in error.problems)) from None
