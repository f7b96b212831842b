"""The charts that move with the share of tax credited."""

import math

import numpy as np

from valuation.analysis import systems
from valuation.analysis.systems import CREDITS, Appraisal, Appraisals, Cash, firm_with
from valuation.locale.terms import DEBT_POLICIES
from valuation.messages import N_
from valuation.model.engine.arrays import ROUNDING, Array
from valuation.model.tax_system import GrowingFirm
from valuation.web.display.chart import Axis, Bar, Bars, Ink, Line, Lines, Part, Point, Rule
from valuation.web.display.story import Plot
from valuation.web.firm.plots import METHODS, PARTS
from valuation.web.firm.results import in_unit
from valuation.web.integrated_vs_classical.headline import amount, for_each
from valuation.web.reader import _, localizer

SYSTEMS = {"classical": N_("Classical"), "integrated": N_("Integrated"), "partial": N_("Partial credit")}
SYSTEM_INKS: dict[str, Ink] = {"classical": "classical", "integrated": "integrated"}
POLICY_INKS: dict[str, Ink] = {"fixed_growth": "kd", "constant_ratio": "ku"}
RECIPIENTS: dict[str, dict[str, tuple[Ink, str]]] = {
    N_("Shareholders"): {
        "dividends": ("equity", N_("Dividends")),
        "credit": ("equity_shield", N_("Tax credit")),
    },
    N_("Government"): {
        "corporate_tax": ("tax", N_("Corporate tax")),
        "personal_tax": ("miles_ezzell", N_("Personal tax")),
    },
    N_("Lenders"): {"interest": ("debt", "")},
    N_("Reinvested"): {"reinvested": ("operations", "")},
}
"""Each one's parts of `Cash`."""

NO_LINES, NO_BARS = Lines("", "", Axis(), Axis(), []), Bars("", "", [])


def _own_label(credit: float) -> str:
    """The case's line needs no name where it lies on one of the paper's."""
    if credit in CREDITS.values():
        return ""
    return _("{share} credited", share=localizer().exact(round(credit, 4), percent=True))


def _around_zero(*parts: tuple[float, Ink, str]) -> list[Part]:
    """Sizes laid end to end, the negative ones leftwards so that none hides another."""
    laid, ends = [], {True: 0.0, False: 0.0}
    for size, ink, label in parts:
        start = ends[size < 0]
        ends[size < 0] += size
        is_nothing = abs(size) <= ROUNDING * abs(start)
        laid.append(Part(None, None, ink) if is_nothing else Part(start, start + size, ink, label))
    return laid


def _finding(valued: Appraisal, classical: float | None, by_retention: Array) -> str:
    gain = valued.result.gain_per_debt
    if gain is not None and abs(gain) <= ROUNDING:
        return _("Here debt adds nothing")
    if gain is not None and classical is not None and 0 < gain < classical - ROUNDING:
        lost = localizer().rate(1 - gain / classical, 1)
        return _("The credit removes {share} of the gain from debt", share=lost)
    if len(by_retention) > 1 and by_retention[0] >= 0 and (np.diff(by_retention) > 0).all():
        return _("The more the firm reinvests, the more debt adds")
    return _(GAIN.name)


def _gain_against_retention(batch: Appraisals) -> list[Lines]:
    """Tg is linear in the credit, so each case's line is a blend of the paper's two."""
    case = batch.cases[-1]
    (retentions, low), (_same, high) = (systems.gain_against_retention(case, c) for c in CREDITS.values())
    retentions = retentions.round(6)
    papers = [
        Line(_(SYSTEMS[name]), retentions, gains.round(5), SYSTEM_INKS[name])
        for name, gains in zip(CREDITS, (low, high), strict=True)
    ]
    classical = firm_with(case, credit=0.0).gain_per_debt
    subtitle = _("Value added by each unit of debt, by tax system")
    x, y = Axis(_("Share of profit reinvested, k"), rate=True), Axis(rate=True)

    def chart(valued: Appraisal) -> Lines:
        credit, gain = valued.case.credit, valued.result.gain_per_debt
        gains = low + credit * (high - low)
        own = Line(_own_label(credit), retentions, gains.round(5), "accent", "strong")
        here = Point(case.retention, gain, localizer().rate(gain), "accent")
        return Lines(_finding(valued, classical, gains), subtitle, x, y, [own, *papers], [here])

    return for_each(batch, chart, NO_LINES)


def _gain_against_credit(batch: Appraisals) -> list[Lines]:
    case, credits = batch.cases[-1], list(CREDITS.values())
    lines = [
        Line(
            _(label),
            credits,
            [firm_with(case, credit=credit, debt_policy=policy).gain_per_debt for credit in credits],
            POLICY_INKS[policy],
            "strong" if policy == case.debt_policy else "thin",
        )
        for policy, label in DEBT_POLICIES.items()
    ]
    title, subtitle = _(CREDIT.name), _("Value added by each unit of debt, by debt policy")
    x, y = Axis(_("Tax credited to owners, c"), rate=True, span=(0, 1)), Axis(rate=True)

    def chart(valued: Appraisal) -> Lines:
        gain = valued.result.gain_per_debt
        here = Point(valued.case.credit, gain, localizer().rate(gain), POLICY_INKS[case.debt_policy])
        return Lines(title, subtitle, x, y, lines, [here])

    return for_each(batch, chart, NO_LINES)


def _sign(figure: float, size: float) -> int:
    return 0 if abs(figure) <= ROUNDING * size else 1 if figure > 0 else -1


def _what_debt_does_to_tax(valued: Appraisal, saved: float) -> str:
    """Under personal taxes one year's cash can point the other way from the gain, and then says nothing."""
    sign, size = _sign(saved, valued.case.investment), amount(valued, abs(saved))
    if sign != _sign(valued.gain, valued.case.investment):
        return _(CASH.name)
    if sign > 0:
        return _("Who gets the cash: debt cuts the tax by {amount}", amount=size)
    if sign < 0:
        return _("Who gets the cash: debt raises the tax by {amount}", amount=size)
    return _("Who gets the cash: debt leaves the tax unchanged")


def _who_gets_the_cash(batch: Appraisals) -> list[Bars]:
    rows = {
        _(recipient): {key: (ink, name and _(name)) for key, (ink, name) in parts.items()}
        for recipient, parts in RECIPIENTS.items()
    }
    saving, zero = _("Tax saved by debt"), [Rule(0.0)]

    def chart(valued: Appraisal) -> Bars:
        cash, bars = Cash.of(valued.firm), []
        for recipient, parts in rows.items():
            sizes = [(getattr(cash, key), *look) for key, look in parts.items()]
            bars.append(Bar(recipient, _around_zero(*sizes), amount(valued, sum(part[0] for part in sizes))))
        saved = Cash.of(firm_with(valued.case, debt=0.0)).tax - cash.tax
        bars.append(Bar(saving, [Part(0.0, saved, "debt_shield")], amount(valued, saved), strong=True))
        subtitle = _(
            "Where year 1's operating profit of {profit} goes, and what debt saves",
            profit=amount(valued, valued.firm.ebit),
        )
        return Bars(
            _what_debt_does_to_tax(valued, saved), in_unit(subtitle, valued.case.currency), bars, zero
        )

    return for_each(batch, chart, NO_BARS)


def _span(here: float | None) -> tuple[float, float]:
    """Whole numbers for the ends of D/P, which move only when the case has left them."""
    return float(min(0, math.floor(here or 0))), float(max(1, math.ceil(here or 0)))


def _ke_subtitle(valued: Appraisal) -> str:
    if valued.case.interest_tax != valued.case.dividend_tax:
        return _("For equal personal taxes. This case has no Ke, so it is not marked")
    if valued.result.ke is None:
        return _("This case is not marked: its equity is worth nothing")
    if valued.has_personal_taxes:
        return _("Cost of equity, against values before personal taxes")
    if valued.case.debt_policy == "constant_ratio":
        return _("Cost of equity. When debt follows the assets, the systems share one line")
    return _("Cost of equity, by tax system")


def _ke_against_leverage(batch: Appraisals) -> list[Lines]:
    case = batch.cases[-1]
    span = _span(for_each(batch, lambda valued: systems.debt_to_equity(valued.firm), None)[-1])

    def line(label: str, credit: float, ink: Ink) -> Line:
        curve = systems.ke_against_leverage(case, credit, *span)
        return Line(label, curve.x.round(6), curve.ke.round(7), ink, "strong" if ink == "accent" else "thin")

    papers = [line(_(SYSTEMS[name]), credit, SYSTEM_INKS[name]) for name, credit in CREDITS.items()]
    title, x, y = _(KE.name), Axis(_("Debt over equity, D/P"), span=span), Axis(rate=True)

    def chart(valued: Appraisal) -> Lines:
        credit, ke = valued.case.credit, valued.result.ke
        here = Point(systems.debt_to_equity(valued.firm), ke, localizer().rate(ke), "accent")
        lines = [line(_own_label(credit), credit, "accent"), *papers]
        return Lines(title, _ke_subtitle(valued), x, y, lines, [here])

    return for_each(batch, chart, NO_LINES)


def _method_rows(valued: Appraisal) -> list[tuple[str, dict[str, float]]]:
    """The headline's value first. Equal personal taxes part the methods, so they also show before them."""
    firm, equity = valued.firm, valued.equity_from_dividends

    def by_dividends(worth: float | None) -> dict[str, float]:
        return (
            {"debt": np.nan, "equity": np.nan}
            if worth is None
            else {"debt": firm.market_debt, "equity": worth}
        )

    rows = [
        (METHODS["apv"], {"operations": valued.result.unlevered_value, "debt_shield": valued.gain}),
        (N_("Dividends at Ke + debt"), by_dividends(equity)),
    ]
    if valued.has_personal_taxes and valued.case.interest_tax == valued.case.dividend_tax:
        rows.append((N_("Before personal taxes"), _before_personal_taxes(firm)))
    return rows


def _before_personal_taxes(firm: GrowingFirm) -> dict[str, float]:
    return {"operations": firm.unlevered_before_personal, "debt_shield": firm.shield_before_personal}


def _value_by_method(batch: Appraisals) -> list[Bars]:
    title, parts = _(METHOD.name), {key: (ink, _(name)) for key, (ink, name) in PARTS.items()}

    def chart(valued: Appraisal) -> Bars:
        bars = [
            Bar(
                _(label),
                _around_zero(*((size, *parts[key]) for key, size in sizes.items())),
                amount(valued, total) if math.isfinite(total := sum(sizes.values())) else _("does not apply"),
            )
            for label, sizes in _method_rows(valued)
        ]
        subtitle = _("Firm value, after personal taxes") if valued.has_personal_taxes else _("Firm value")
        return Bars(title, in_unit(subtitle, valued.case.currency), bars)

    return for_each(batch, chart, NO_BARS)


GAIN: Plot[Appraisals] = Plot(N_("The gain from debt against reinvestment"), _gain_against_retention)
CREDIT: Plot[Appraisals] = Plot(N_("The gain from debt against the credit"), _gain_against_credit)
CASH: Plot[Appraisals] = Plot(N_("Who gets the cash"), _who_gets_the_cash)
KE: Plot[Appraisals] = Plot(N_("Ke against D/P"), _ke_against_leverage)
METHOD: Plot[Appraisals] = Plot(N_("Value by method"), _value_by_method)
