"""The analyst's workbench: any firm, with everything that the engine does."""

from importlib import import_module

import streamlit as st

from valuation.analysis.firms import Firms
from valuation.messages import N_
from valuation.model.result import Valuation, appraise
from valuation.web.display.headline import Headline
from valuation.web.firm import headlines, inputs, results
from valuation.web.firm.form import FirmForm
from valuation.web.forms.case import Case
from valuation.web.forms.field import Field
from valuation.web.reader import _
from valuation.web.shell.frame import show
from valuation.web.shell.page import Page, Section
from valuation.web.your_firm import examples

SECTIONS, VIEW = {}, [Field("pinned", "document", N_("Pinned case")), *results.VIEW]
for key, name, label in (
    ("summary", "summary", N_("Summary")),
    ("tables", "years", N_("Year by year")),
    ("theories", "methods", N_("Methods and Ke")),
    ("check", "check", N_("Check my WACC")),
    ("sensitivity", "sensitivity", N_("Sensitivity")),
    ("simulation", "simulation", N_("Simulation")),
):
    try:
        module = import_module(f"valuation.web.your_firm.{name}")
        SECTIONS[key] = Section(label, module.show)
        VIEW += getattr(module, "FIELDS", ())
    except (ImportError, AttributeError):
        continue


def _inputs(case: Case) -> None:
    if st.button(_("Import a workbook"), key="open_importer"):
        from valuation.web.your_firm.importer import open_importer

        open_importer(case)
    examples.picker(case)
    inputs.rates(case, "debt_shield_rate")
    inputs.years(case)
    inputs.more(case)


def _headline(case: Case, valuation: Valuation) -> Headline:
    firms = Firms.one(valuation)
    return headlines.headlines(firms, headlines.firm_value(firms), headlines.equity_value(firms))[0]


PAGE = Page(
    slug="your_firm",
    title=N_("What is your firm worth?"),
    lead="",
    form=FirmForm(VIEW),
    example=examples.MADE_UP,
    evaluate=appraise,
    inputs=_inputs,
    headline=_headline,
    sections=SECTIONS | {"working": Section(N_("Working"), results.working)},
)

if __name__ == "__main__":
    show(PAGE)
