"""The working: each formula that leads to a result, with the engine's own figures to put into it.

Nothing is computed here. The formulas are for reading, and a test holds them to the engine.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from valuation.analysis.notation import names_in, symbol_of, typeset
from valuation.messages import N_
from valuation.model.engine.arrays import Array
from valuation.model.result import Valuation
from valuation.model.scenario import TaxSystem
from valuation.model.tax_system import GrowingFirm, value_tax_system

FLOWS = N_("The cash flows")
VALUES = N_("Value by parts, and Ke")
AVERAGES = N_("The average costs of capital")
METHODS = N_("The other methods, each on its own")

DIGITS = 7
"""Significant digits of a figure in a formula: enough to repeat the sum on a calculator."""

Formula = tuple[str, str, str]
"""A stage of the working, the name of a result, and the expression for it."""


@dataclass(frozen=True)
class Step:
    """One line of the working, in LaTeX."""

    stage: str
    target: str
    symbols: str
    numbers: str
    result: str
    value: float
    names: tuple[str, ...]


def _figure(name: str, value: float, notation: Callable[[str], str]) -> str:
    is_rate = symbol_of(name).is_rate
    size = abs(value) * (100 if is_rate else 1)
    places = min(12, max(2, DIGITS - is_rate - 1 - math.floor(math.log10(size)))) if size else 0
    text = f"{size:,.{places}f}".rstrip("0").rstrip(".") if size else "0"
    text = notation(text).replace(",", "{,}") + (r"\%" if is_rate else "")
    return f"(-{text})" if value < 0 else text


def _steps(
    formulas: Iterator[Formula], known: dict[str, float], year: int, notation: Callable[[str], str]
) -> list[Step]:
    """The formulas whose figures all exist; one that would divide by zero is left out."""

    def symbol(name: str) -> str:
        _, dated, offset = name.partition("_")
        return symbol_of(name).latex + (f"_{{{year - 1 + int(offset)}}}" if dated else "")

    def number(name: str) -> str:
        return _figure(name, known[name], notation)

    steps = []
    for stage, target, expression in formulas:
        names = (target, *names_in(expression))
        if all(math.isfinite(known.get(name, math.nan)) for name in names):
            symbols, numbers = typeset(expression, symbol, r"\cdot"), typeset(expression, number, r"\times")
            result = number(target).strip("()")
            steps.append(Step(stage, symbol(target), symbols, numbers, result, known[target], names))
    return steps


def _figures(valuation: Valuation, year: int) -> dict[str, float]:
    solution, inputs = valuation.solution, valuation.inputs
    claims, flows, rates, methods = solution.claims, solution.flows, solution.rates, solution.methods
    h, savings = claims.horizon, claims.savings
    yearly: dict[str, Array | None] = {
        **{"FCF": flows.fcf, "CCF": flows.ccf, "CFD": flows.cfd, "CFE": flows.cfe, "EBIT": inputs.ebit},
        **{"Ku": h.ku, "Kd": h.kd, "T": h.tax, "Ke": rates.ke, "WACC": rates.wacc, "WACCccf": rates.wacc_ccf},
        **{"Int": savings.debt.deduction, "Pi": claims.premium + 0 * h.ku},
        **dict(zip(("TaxU", "TaxD", "TaxE"), savings.tax_bills, strict=False)),
    }
    dated: dict[str, Array | None] = {
        **{"D": claims.debt, "Vu": claims.unlevered, "V": claims.firm, "P": claims.firm - claims.debt},
        **{"Vfcf": methods["fcf_wacc"], "Vccf": methods["ccf"], "Vcfe": methods["cfe"]},
        **{"Pcfe": methods["cfe"] - claims.debt, "RE": inputs.retained_earnings},
    }
    for name, shield in zip(("TSD", "TSE"), claims.shields, strict=False):
        yearly |= {name: shield.saving.received, f"Earned{name}": shield.saving.earned}
        dated[f"V{name}"] = shield.value
    if savings.equity and inputs.equity_rate is not None and inputs.book_equity is not None:
        yearly |= {"JCP": savings.equity.deduction, "kf": h.continued(inputs.equity_rate)}
        dated["BE"] = h.grow(inputs.book_equity)

    known = {"s": inputs.social_contribution, "g": valuation.scenario.growth or 0.0}
    for arrays, first in ((yearly, 1), (dated, 0)):
        for name, array in arrays.items():
            for offset in (0, 1):
                row = year - 1 + offset - first
                if array is not None and row < len(array):
                    known[f"{name}_{offset}"] = float(array[row, 0]) if row >= 0 else 0.0
    return known


def _interest_on_equity(valuation: Valuation, year: int) -> str:
    savings, n = valuation.solution.claims.savings, valuation.scenario.years
    if valuation.inputs.retained_earnings is not None and savings.equity and savings.uncapped is not None:
        if year <= n:
            return "min(kf_1*BE_0, max(0, (EBIT_1 - Int_1)*(1 - s)/2, RE_0/2))"
        if savings.equity.deduction[year - 1, 0] < savings.uncapped[year - 1, 0]:
            return "min(kf_1*BE_0, JCP_0*(1 + g))"
    return "kf_1*BE_0"


def _flow_formulas(valuation: Valuation, year: int) -> Iterator[Formula]:
    scenario = valuation.scenario
    by_bills = scenario.ebit is not None and year <= scenario.years
    yield FLOWS, "Int_1", "Kd_1*D_0"
    yield FLOWS, "CFD_1", "Int_1 + D_0 - D_1"
    earned = {"TSD": "TaxU_1 - TaxD_1" if by_bills else "T_1*Int_1"}
    if scenario.equity_interest:
        yield FLOWS, "JCP_1", _interest_on_equity(valuation, year)
        earned["TSE"] = "TaxD_1 - TaxE_1" if by_bills else "T_1*JCP_1"
    for name, expression in earned.items():
        if scenario.tax_rules.lag:
            yield FLOWS, f"Earned{name}_1", expression
        yield FLOWS, f"{name}_1", f"Earned{name}_0" if scenario.tax_rules.lag else expression
    yield FLOWS, "CCF_1", "FCF_1" + "".join(f" + {name}_1" for name in earned)
    yield FLOWS, "CFE_1", "CCF_1 - CFD_1"


def _firm_formulas(valuation: Valuation, year: int) -> Iterator[Formula]:
    claims = valuation.solution.claims
    theories = {name: shield.theory for name, shield in zip(("TSD", "TSE"), claims.shields, strict=False)}
    for_ever = valuation.scenario.growth is not None and year == len(claims.horizon.fcf)

    def discounted(stage: str, value: str, flow: str, rate: str) -> Formula:
        return (
            stage,
            f"{value}_0",
            f"({flow})/({rate}_1 - g)" if for_ever else f"({flow} + {value}_1)/(1 + {rate}_1)",
        )

    def shield_value(name: str) -> Formula:
        flow = {"miles_ezzell": f"{name}_1*(1 + Ku_1)/(1 + Kd_1)", "fernandez": "T_1*Ku_1*D_0"}
        rate = {"kd": "Kd", "ke": "Ke"}.get(theories[name], "Ku")
        return discounted(VALUES, f"V{name}", flow.get(theories[name], f"{name}_1"), rate)

    def premium(name: str) -> str:
        if theories[name] in ("kd", "ke"):
            return f"(Ku_1 - {theories[name].capitalize()}_1)*V{name}_0"
        return f"Ku_1*V{name}_0 - ({name}_1 + V{name}_1 - V{name}_0)"

    first = [name for name, theory in theories.items() if theory != "ke"]
    at_ke = [name for name, theory in theories.items() if theory == "ke"]
    safer = [name for name in first if theories[name] != "ku"]

    yield from _flow_formulas(valuation, year)
    yield discounted(VALUES, "Vu", "FCF_1", "Ku")
    yield from map(shield_value, first)
    if safer:
        yield VALUES, "Pi_1", " + ".join(map(premium, safer))
    base = "Vu_0" + "".join(f" + V{name}_0" for name in first) + " - D_0"
    yield VALUES, "Ke_1", f"Ku_1 + ((Ku_1 - Kd_1)*D_0{' - Pi_1' * bool(safer)})/({base})"
    yield from map(shield_value, at_ke)
    yield VALUES, "V_0", "Vu_0" + "".join(f" + V{name}_0" for name in theories)
    yield VALUES, "P_0", "V_0 - D_0"
    premiums = ["Pi_1"] * bool(safer) + [premium(name) for name in at_ke]
    yield AVERAGES, "WACCccf_1", "Ku_1" + "".join(f" - ({term})/V_0" for term in premiums)
    yield AVERAGES, "WACC_1", f"WACCccf_1 - ({' + '.join(f'{name}_1' for name in theories)})/V_0"
    yield discounted(METHODS, "Vfcf", "FCF_1", "WACC")
    yield discounted(METHODS, "Vccf", "CCF_1", "WACCccf")
    yield discounted(METHODS, "Pcfe", "CFE_1", "Ke")
    yield METHODS, "Vcfe_0", "Pcfe_0 + D_0"


def years_with_working(valuation: Valuation) -> range:
    """Years 1..N, and with growth those that open the terminal period."""
    return range(1, len(valuation.solution.flows.fcf) + 1)


def firm_working(valuation: Valuation, year: int, notation: Callable[[str], str] = str) -> list[Step]:
    """One year's steps, from its flows through Ke and WACC to each method's value at the year's start."""
    return _steps(_firm_formulas(valuation, year), _figures(valuation, year), year, notation)


def _tax_system_formulas(case: TaxSystem) -> Iterator[Formula]:
    psi = "Kd" if case.debt_policy == "fixed_growth" else "Ku"
    yield FLOWS, "EBIT", "I*rho"
    yield FLOWS, "g", "k*(1 - T)*rho"
    yield FLOWS, "tau", "T*(1 - c*(1 - k))"
    yield FLOWS, "Div", "EBIT*(1 - k)*(1 - T + c*T) - D*(rD*(1 - tau) - g)"
    yield VALUES, "Vu", "EBIT*(1 - k)*(1 - T + c*T)*((1 - TE)/(Ku - g))"
    yield VALUES, "B", "D*rD/Kd" if case.kd else "D"
    yield VALUES, "q", "(1 - TE)/(1 - TD)"
    yield VALUES, "Tgc", f"Kd*(1 - (1 - T)*q)/({psi} - g)"
    yield VALUES, "Tgi", f"(Kd - g - (Kd*(1 - k*T) - g)*q)/({psi} - g)"
    yield VALUES, "Tg", "(1 - c)*Tgc + c*Tgi"
    yield VALUES, "V", "Vu + B*Tg"
    yield VALUES, "P", "V - B"
    if case.interest_tax == case.dividend_tax:
        yield VALUES, "Pb", "Vu/(1 - TE) + B*Tg - B"
        yield VALUES, "Ke", "Ku + (Ku - g)*(1 - Tg)*(B/Pb) - (rD*(1 - tau) - g)*(D/Pb)"
        yield METHODS, "Pdiv", "Div/(Ke - g)"


def tax_system_working(case: TaxSystem, notation: Callable[[str], str] = str) -> list[Step]:
    firm, result = GrowingFirm(case), value_tax_system(case)
    classical, integrated = (GrowingFirm(case.replace(credit=credit)) for credit in (0, 1))
    figures = {
        **{"I": case.investment, "rho": case.return_on_investment, "k": case.retention, "c": case.credit},
        **{"T": case.corporate_tax, "TD": case.interest_tax, "TE": case.dividend_tax, "D": case.debt},
        **{"Ku": case.ku, "Kd": case.kd, "rD": firm.coupon, "EBIT": firm.ebit, "g": firm.growth},
        **{"tau": firm.effective_tax, "Div": firm.dividend, "B": firm.market_debt, "Ke": result.ke},
        **{"q": (1 - case.dividend_tax) / (1 - case.interest_tax), "Tg": result.gain_per_debt},
        **{"Tgc": classical.gain_per_debt, "Tgi": integrated.gain_per_debt, "Vu": result.unlevered_value},
        **{"V": result.firm_value, "P": result.equity_value, "Pb": firm.equity_before_personal},
        "Pdiv": firm.discounted_dividends,
    }
    known = {name: figure for name, figure in figures.items() if figure is not None}
    return _steps(_tax_system_formulas(case), known, 1, notation)
