"""The analyst's workbench: any firm, with everything that the engine does."""

import streamlit as st

from valuation.analysis.breakdown import TERMINAL_SHARE_TO_REVIEW, terminal_share
from valuation.locale.terms import THEORIES
from valuation.messages import N_, Message, Rate
from valuation.model.result import Valuation, appraise
from valuation.web.display.working import show_formulas
from valuation.web.firm import charts, formulas, inputs, results
from valuation.web.firm.comparison import theory_table
from valuation.web.firm.form import FirmForm
from valuation.web.firm.printed import against
from valuation.web.forms.case import Case
from valuation.web.reader import _, localizer, reader
from valuation.web.shell.page import Page
from valuation.web.your_firm import check, examples, pinned, sensitivity, simulation


def _inputs(case: Case) -> None:
    with st.container(horizontal=True, gap="xsmall", key="starts"):
        if not reader().presenting:
            if st.button(_("Import a forecast"), key="open_importer", icon=":material/upload:"):
                from valuation.web.your_firm.importer import open_importer

                open_importer(case)
            examples.picker(case)
    inputs.rates(case)
    inputs.ending(case)
    inputs.years(case)
    per_share = () if reader().presenting else ("investment", "cash", "shares")
    inputs.single_row(case, *per_share)
    inputs.more(case, "ending", *per_share)


def _headline(case: Case, valuation: Valuation) -> None:
    share, review = terminal_share(valuation), []
    if share is not None and share > TERMINAL_SHARE_TO_REVIEW:
        review.append(
            Message(
                "What lies beyond the forecast is worth {share} of the whole, so the value rests mostly on "
                "the terminal assumptions.",
                share=Rate(share),
            )
        )
    beyond = [(_("Terminal share"), localizer().rate(share, 0))] * (share is not None)
    results.headline(case, valuation, *beyond, review=review)


def _by_method(case: Case, valuation: Valuation) -> None:
    charts.value_by_method(
        valuation,
        case.remember("theories", lambda: charts.theory_bars(valuation, list(THEORIES)), localizer()),
    )


PAGE = Page(
    slug="your_firm",
    question=N_("What is your firm worth?"),
    form=FirmForm([*results.VIEW, *check.FIELDS, *sensitivity.FIELDS, *pinned.FIELDS, *simulation.FIELDS]),
    example=examples.MADE_UP,
    evaluate=appraise,
    inputs=_inputs,
    headline=_headline,
    charts=[charts.bridge, _by_method, charts.ke_against_leverage, charts.rates_by_year],
    sections={
        "tables": (N_("Year by year"), results.yearly_tables),
        "theories": (N_("Theories side by side"), theory_table),
        "check": (N_("Check my WACC"), check.check_my_wacc),
        "sensitivity": (N_("Sensitivity and goal seek"), sensitivity.explore),
        "pinned": (N_("Pin and compare"), pinned.compare),
        "simulation": (N_("Simulation"), simulation.simulation),
        "working": (N_("Show the working"), results.working),
        "formulas": (N_("Formulas"), lambda *_: show_formulas(formulas.GENERAL, formulas.GENERAL_SYMBOLS)),
    },
    printed=[against(name, credit=credit) for name, (_title, credit) in examples.TEXTBOOKS.items()],
)
