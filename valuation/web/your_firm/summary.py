"""The summary: where the value comes from, and how far it could move."""

from typing import NamedTuple

from valuation.analysis.drivers import DRIVERS
from valuation.analysis.firms import Firms
from valuation.analysis.ranges import ENDINGS, FORECAST, RATES, leading_metric, spans
from valuation.model.result import Valuation
from valuation.web.display.charts import show_charts
from valuation.web.firm import plots
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.reader import _

FIELDS: tuple[Field, ...] = ()


class Range(NamedTuple):
    label: str
    low: float
    high: float


def ranges(case: Case, valuation: Valuation) -> list[Range]:
    found = spans(valuation, leading_metric(valuation.scenario), (*RATES, *FORECAST, *ENDINGS))
    return [Range(_(DRIVERS[span.driver].label), span.low, span.high) for span in found]


def show(case: Case, valuation: Valuation) -> None:
    show_charts("summary", plots.VALUE_BY_METHOD.charts(Firms.one(valuation))[0])
