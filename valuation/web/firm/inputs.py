"""The left-hand column of a firm page: the main inputs, the table of years, and the rest folded away."""

from collections.abc import Collection

import streamlit as st

from valuation.web.firm.fields import MAY_VARY, YEARS
from valuation.web.firm.form import TERMINAL
from valuation.web.forms import sheets
from valuation.web.forms.case import Case
from valuation.web.forms.widgets import buttons, choice, in_words, row, slider
from valuation.web.reader import _, plain, reader
from valuation.web.shell.toolbar import send_button

FOLDED = (
    *("debt_shield_rate", "ending", "terminal.fcf", "has_equity_interest", "equity_interest.legal_cap"),
    *("tax_rules.lag", "tax_rules.carry_losses", "tax_rules.opening_losses", "tax_rules.loss_offset_limit"),
    *("investment", "cash", "shares"),
)


def single_row(case: Case, *names: str) -> None:
    """Those of some fields that are in use and have not moved into the table."""
    active = case.form.active(case.draft)
    with st.container():
        if shown := [name for name in names if name in active]:
            row(case, *shown)


def single_slider(case: Case, name: str) -> None:
    with st.container():
        if name in case.form.active(case.draft):
            slider(case, name)


def rates(case: Case, explore: bool = True) -> None:
    """Ku or Ke, Kd and the tax rate; with a slider for the first, unless the page explores another."""
    single_row(case, case.draft["known"], "kd", "tax_rate")
    if explore:
        single_slider(case, case.draft["known"])


def years(case: Case) -> None:
    single_row(case, "leverage")
    if reader().presenting:
        return
    sheets.editor(case, YEARS, _("Inputs by year"))
    sheets.length(case, YEARS, _("Add a year"), _("Remove a year"))


def ending(case: Case) -> None:
    row(case, "ending", *TERMINAL[case.draft["ending"]][:1])


def _wanted(case: Case, needed: bool, *names: str) -> bool:
    """Fields stay out of sight until they are needed, unless they hold something."""
    return needed or any(case.draft[name] != case.form.fields[name].default for name in names)


def _financing(case: Case, elsewhere: Collection[str]) -> None:
    if "ending" not in elsewhere:
        ending(case)
    single_row(case, "terminal.fcf")
    buttons(case, "financing")
    buttons(case, "known")
    if "debt_shield_rate" not in elsewhere:
        row(case, "debt_shield_rate")
    in_use = {name.removesuffix("[]") for name in case.form.active(case.draft)}
    options = {key: _(label) for key, label in MAY_VARY.items() if key in in_use}
    choice(case, "by_year", options, st.multiselect, placeholder=_("The same in every year"))


def legal_cap(case: Case) -> None:
    row(case, "equity_interest.legal_cap")
    limits = ("equity_interest.retained_earnings", "equity_interest.social_contribution")
    if _wanted(case, case.draft["equity_interest.legal_cap"], *limits):
        single_row(case, *limits)


def _taxes(case: Case, elsewhere: Collection[str]) -> None:
    row(case, "has_ebit")
    losses = ("tax_rules.opening_losses", "tax_rules.loss_offset_limit")
    with st.container():
        if _wanted(case, case.draft["has_ebit"], "tax_rules.carry_losses", *losses):
            row(case, "tax_rules.carry_losses")
            row(case, *losses)
            st.caption(
                _(
                    "Losses only delay the shields here. The tax that they save a firm with no debt belongs "
                    "in your FCF."
                )
            )
    row(case, "tax_rules.lag")
    if "equity_interest" not in elsewhere:
        row(case, "has_equity_interest")
        if case.draft["has_equity_interest"]:
            single_row(case, "equity_interest.rate", "equity_interest.book_equity")
            row(case, "equity_interest.shield_rate")
    if case.draft["has_equity_interest"]:
        legal_cap(case)


def _details(case: Case, elsewhere: Collection[str]) -> None:
    single_row(case, *(name for name in ("investment", "cash", "shares") if name not in elsewhere))
    row(case, "name", "currency")
    row(case, "has_labels")


def _in_force(case: Case, elsewhere: Collection[str]) -> None:
    """Folded inputs that change the figures, so that none does so unseen."""
    active, said = [*case.form.active(case.draft), "has_equity_interest", "ending"], []
    for key in FOLDED:
        spec, cell = case.form.fields[key], case.draft[key]
        if key in active and cell != spec.default and not {key, key.removeprefix("has_")} & set(elsewhere):
            said.append(f"{_(spec.label)}: {in_words(spec, cell)}")
    with st.container():
        if said:
            st.caption(plain(_("Also in force: {inputs}.", inputs="; ".join(said))))


def more(case: Case, *elsewhere: str) -> None:
    """Everything else that the engine does, less what the page has already put in sight."""
    _in_force(case, elsewhere)
    if reader().presenting:
        return
    folds = {
        "financing": (_("Debt policy and rates"), _financing),
        "taxes": (_("Taxes, losses and interest on equity"), _taxes),
        "details": (
            _("Name and labels") if "shares" in elsewhere else _("Investment, shares and labels"),
            _details,
        ),
    }
    for name, (label, draw) in folds.items():
        fold = st.expander(label, key=f"more_{name}", on_change="rerun")
        if fold.open:
            with fold:
                draw(case, elsewhere)
    if case.page.slug != "your_firm":
        send_button(case)
