"""Bring in a forecast from a file or the clipboard: see what was recognised, correct it, then apply it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from valuation.files.forecast import NONE, SERIES, Book, Choices, Forecast, open_book, recognise, template
from valuation.files.tables import Line, Table
from valuation.locale.terms import ROWS
from valuation.messages import N_, InputError, Message
from valuation.model import limits
from valuation.web.display.tables import table
from valuation.web.firm.form import TERMINAL
from valuation.web.forms.case import Case
from valuation.web.forms.form import Field
from valuation.web.forms.uploads import uploader
from valuation.web.forms.widgets import hold
from valuation.web.reader import _, localizer, plain
from valuation.web.shell.saving import XLSX

STATE = "import"
ENDINGS = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
SERIES_LABELS = {
    "fcf": ROWS["fcf"],
    "debt": ROWS["debt"],
    "ebit": ROWS["ebit"],
    "book_equity": N_("Book equity"),
}
LAST_DEBT = Field("last_debt", "amount", N_("Debt at the end of the last year"))
LEVERAGE = Field("leverage", "rate", ROWS["leverage"], allowed=limits.LEVERAGE)


@dataclass
class Pending:
    """A file that has been opened and not yet applied. It lives in memory only."""

    book: Book | None = None
    problems: tuple[Message, ...] = ()
    choices: Choices = field(default_factory=Choices)


def _opened(key: str) -> None:
    given = st.session_state[key]
    st.session_state[STATE] = pending = Pending()
    try:
        if given:
            pending.book = (
                open_book(given.encode(errors="replace"))
                if isinstance(given, str)
                else open_book(given.getvalue(), given.name)
            )
    except InputError as error:
        pending.problems = error.problems


def _overridden(pending: Pending, name: str, key: str) -> None:
    """Lines and years belong to one sheet read one way, so changing either starts their detection again."""
    old = pending.choices
    if name in ("sheet", "orientation"):
        old = Choices(sheet=old.sheet, decimal=old.decimal)
    pending.choices = replace(old, **{name: st.session_state[key]})


def _select(pending: Pending, forecast: Forecast, name: str, label: str, options: Mapping[Any, str]) -> None:
    found = getattr(forecast.recognised, name)
    key = hold(f"import_{name}", found if found in options else None)
    st.selectbox(
        label,
        list(options),
        index=None,
        format_func=lambda option: options.get(option, option),
        key=key,
        on_change=_overridden,
        args=(pending, name, key),
        placeholder=_("Choose"),
        width=215,
    )


def _recognised(pending: Pending, forecast: Forecast) -> None:
    offer, select = forecast.candidates, partial(_select, pending, forecast)
    with st.container(horizontal=True):
        if any(offer.sheets):
            select("sheet", _("Sheet"), {name: name for name in offer.sheets})
        select("orientation", _("Years run"), {"across": _("Across the columns"), "down": _("Down the rows")})
        select("first_year", _("First forecast year"), {label: label for label in offer.first_years})
        select("decimal", _("Numbers are written as"), {".": "1,234.5", ",": "1.234,5"})
    lines = {cell: f"{label} ({cell})" for cell, label in offer.lines.items()}
    with st.container(horizontal=True):
        for name in SERIES:
            select(
                name, _(SERIES_LABELS[name]), lines if name == "fcf" else {NONE: _("Not in the file")} | lines
            )
        if forecast.recognised.debt_timing:
            select(
                "debt_timing",
                _("Debt is the balance at"),
                {"closing": _("The year's end"), "opening": _("The year's start")},
            )


def _preview(forecast: Forecast) -> None:
    lines = []
    for name in SERIES:
        if (series := getattr(forecast, name)) is not None:
            cells = ["", *series] if name in ("fcf", "ebit") else [*series, ""][: len(forecast.labels)]
            lines.append(Line(_(SERIES_LABELS[name]), cells))
    if forecast.investment is not None:
        lines.append(Line(_("Investment"), [forecast.investment, *[""] * len(forecast.fcf)]))
    table(Table(_("What will be applied"), [_("Year"), *forecast.labels], lines))


def _ask(spec: Field, start: Any = None) -> Any:
    """A number that the file does not have; None until a good one is typed."""
    shown = spec.show(start, localizer())
    typed = st.text_input(_(spec.label), shown, key=f"import_ask_{spec.key}_{shown}", width=300)
    cell = spec.read(typed, localizer().decimal)
    if problem := spec.problem(cell):
        if cell is not None:
            st.error(plain(_(problem)))
        return None
    st.caption(plain(_("Read as {number}.", number=spec.show(cell, localizer()))))
    return cell


def _financing(forecast: Forecast) -> dict[str, Any] | None:
    """The debt plan, asking for whatever the file lacks; None while that is unanswered."""
    if forecast.debt is not None:
        if not forecast.last_debt_missing:
            return {"debt": list(forecast.debt)}
        last = _ask(LAST_DEBT)
        return None if last is None else {"debt": [*forecast.debt, last]}
    plans = {
        "leverage": _("A target leverage"),
        "schedule": _("A schedule, which I will type in the table"),
        "none": _("No debt"),
    }
    plan = st.radio(
        _("The file has no debt. How is the firm financed?"),
        list(plans),
        None,
        plans.__getitem__,
        key="import_plan",
    )
    if plan == "leverage":
        leverage = _ask(LEVERAGE)
        return None if leverage is None else {"leverage": leverage}
    return {"debt": [0.0 if plan == "none" else None] * len(forecast.labels)} if plan else None


def _ending(case: Case, forecast: Forecast) -> dict[str, Any] | None:
    """What follows the last year. It is asked, since the old case's choice may be much of the value."""
    spec = case.form.fields["ending"]
    repaid = forecast.debt is not None and not forecast.last_debt_missing and not forecast.debt[-1]
    usual = "growth" if forecast.terminal_fcf is not None else "none" if repaid else case.draft["ending"]
    usual = usual if forecast.terminal_value is None else "value"
    labels = {key: _(label) for key, label in spec.options.items()}
    ending = st.radio(
        _(spec.label), list(labels), list(labels).index(usual), labels.__getitem__, horizontal=True
    )
    if ending == "none":
        return {"terminal": None}
    key = TERMINAL[ending][0]
    number = _ask(case.form.fields[key], forecast.terminal_value if ending == "value" else case.draft[key])
    if number is None:
        return None
    terminal = {key.removeprefix("terminal."): number}
    if ending == "growth" and forecast.terminal_fcf is not None:
        offer = _(
            "Use the file's terminal flow, {amount}, as the first one",
            amount=localizer().amount(forecast.terminal_fcf),
        )
        if st.checkbox(plain(offer), True, key="import_terminal"):
            terminal["fcf"] = forecast.terminal_fcf
    return {"terminal": terminal}


def _apply(case: Case, forecast: Forecast, answers: dict[str, Any]) -> None:
    """Start a new firm from the forecast. Only the first year's rates, and the theory, are carried over."""
    draft, found = case.draft, forecast.to_dict()
    document = {"debt_shield_rate": draft["debt_shield_rate"]}
    for key in (draft["known"], "kd", "tax_rate"):
        document[key] = draft[f"{key}[]"][1] if key in draft["by_year"] else draft[key]
    document |= {key: found[key] for key in ("fcf", "ebit", "investment") if key in found}
    document |= {key: answer for key, answer in answers.items() if answer is not None}
    document["labels"] = [label[:40] for label in forecast.labels]
    notice = Message(
        "The forecast is in. Check the rates, which are still those of the previous case, and add cash and "
        "shares for a value per share."
    )
    case.load_keeping_view(document, notice)
    if forecast.book_equity:  # It waits until interest on equity is switched on.
        case.draft["equity_interest.book_equity[]"] = [*forecast.book_equity, None][: len(forecast.labels)]
        case.draft["by_year"] = ["equity_interest.book_equity"]


def _forget() -> None:
    st.session_state.pop(STATE, None)


def _panel(case: Case) -> None:
    left, right = st.columns(2)
    with left:
        uploader(_("A CSV, TSV, xlsx, xls or ods file"), ENDINGS, "import_file", _opened)
    left.download_button(
        _("Download a template"),
        partial(template, localizer()),
        "wacc-lab-forecast.xlsx",
        XLSX,
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    right.text_area(
        _("Or paste cells from a spreadsheet, then click outside the box"),
        key="import_text",
        on_change=_opened,
        args=("import_text",),
    )
    pending: Pending = st.session_state.get(STATE, Pending())
    forecast = pending.book and recognise(pending.book, pending.choices)
    if forecast:
        _recognised(pending, forecast)
    for problem in forecast.problems if forecast else pending.problems:
        st.error(plain(_(problem)), icon=":material/error:")
    if not forecast or forecast.problems:
        return
    for note in forecast.notes:
        st.caption(plain(_(note)))
    _preview(forecast)
    left, right = st.columns(2)
    with left:
        financing = _financing(forecast)
    with right:
        ending = _ending(case, forecast)
    if st.button(
        _("Apply the forecast"), type="primary", key="import_apply", disabled=not (financing and ending)
    ):
        _apply(case, forecast, (financing or {}) | (ending or {}))
        _forget()
        st.rerun()


def open_importer(case: Case) -> None:
    _forget()
    st.dialog(_("Import a forecast"), width="large", on_dismiss=_forget)(_panel)(case)
