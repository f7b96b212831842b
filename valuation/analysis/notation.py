"""Formulas set in LaTeX, once in symbols and once with a case's numbers in their place."""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from valuation.messages import N_


@dataclass(frozen=True)
class Symbol:
    latex: str
    meaning: str
    is_rate: bool = False


def _word(letters: str, meaning: str, is_rate: bool = False) -> Symbol:
    return Symbol(rf"\mathrm{{{letters}}}", meaning, is_rate)


# Letters that other languages write differently. A page translates them inside \mathrm{…}.
ACRONYMS = (
    *(N_("FCF"), N_("CCF"), N_("CFD"), N_("CFE"), N_("TSD"), N_("TSE"), N_("VTSD"), N_("VTSE")),
    *(N_("WACC"), N_("APV"), N_("EBIT"), N_("BE"), N_("RE"), N_("Tax"), N_("earned"), N_("Int")),
)

SYMBOLS = {
    "FCF": _word("FCF", N_("Free cash flow: what operations leave, after the tax of a firm with no debt.")),
    "CCF": _word("CCF", N_("Capital cash flow: free cash flow plus the tax shields.")),
    "CFD": _word("CFD", N_("Cash flow to debt: interest plus repayment, less new borrowing.")),
    "CFE": _word("CFE", N_("Cash flow to equity: what is left for shareholders.")),
    "EBIT": _word("EBIT", N_("Operating profit, before interest and tax.")),
    "Int": _word("Int", N_("Interest on the debt at the start of the year.")),
    "JCP": _word("JCP", N_("Deductible interest on book equity (juros sobre capital próprio).")),
    "BE": _word("BE", N_("Book equity.")),
    "RE": _word("RE", N_("Retained earnings.")),
    "TaxU": Symbol(r"\mathrm{Tax}^{U}", N_("The tax bill with no deduction, after past losses.")),
    "TaxD": Symbol(r"\mathrm{Tax}^{D}", N_("The tax bill after interest on debt and past losses.")),
    "TaxE": Symbol(
        r"\mathrm{Tax}^{E}", N_("The tax bill after interest on debt and on equity, and past losses.")
    ),
    "TSD": _word("TSD", N_("Tax saved by interest on debt, in the year that the saving arrives.")),
    "TSE": _word("TSE", N_("Tax saved by interest on equity, in the year that the saving arrives.")),
    "EarnedTSD": Symbol(
        r"\mathrm{TSD}^{\mathrm{earned}}", N_("The debt shield earned; it arrives a year later.")
    ),
    "EarnedTSE": Symbol(
        r"\mathrm{TSE}^{\mathrm{earned}}", N_("The equity shield earned; it arrives a year later.")
    ),
    "D": Symbol("D", N_("Debt.")),
    "P": Symbol("P", N_("The market value of equity.")),
    "V": Symbol("V", N_("The value of the firm: debt plus equity.")),
    "Vu": _word("Vu", N_("The value of the same firm with no debt.")),
    "VTSD": _word("VTSD", N_("The value of the debt's tax shields.")),
    "VTSE": _word("VTSE", N_("The value of the equity's tax shields.")),
    "A": Symbol("A", N_("The value of the shields that are not discounted at Ke.")),
    "Pi": Symbol(
        r"\Pi", N_("The return forgone because those shields are safer than the firm: Σ (Ku − ψ)·VTS.")
    ),
    "psi": Symbol(r"\psi", N_("The rate that discounts a tax shield."), True),
    "Ku": _word("Ku", N_("The return required of the firm with no debt: its business risk alone."), True),
    "Kd": _word("Kd", N_("The cost of debt, before tax."), True),
    "Ke": _word("Ke", N_("The return that shareholders require, given the debt."), True),
    "kf": _word("kf", N_("The rate of interest on book equity."), True),
    "T": Symbol("T", N_("The corporate tax rate."), True),
    "s": Symbol("s", N_("The social contribution on profit (CSLL)."), True),
    "g": Symbol("g", N_("The rate of growth for ever."), True),
    "WACC": _word(
        "WACC", N_("The weighted average cost of capital, which discounts the free cash flow."), True
    ),
    "WACCccf": Symbol(
        r"\mathrm{WACC}^{\mathrm{CCF}}", N_("The rate that discounts the capital cash flow."), True
    ),
    "Vfcf": Symbol(r"V^{\mathrm{FCF}}", N_("Firm value from the free cash flow alone.")),
    "Vccf": Symbol(r"V^{\mathrm{CCF}}", N_("Firm value from the capital cash flow alone.")),
    "Pcfe": Symbol(r"P^{\mathrm{CFE}}", N_("Equity value from the cash flow to equity alone.")),
    "Vcfe": Symbol(r"V^{\mathrm{CFE}}", N_("Firm value as that equity value plus debt.")),
    "I": Symbol("I", N_("The initial investment.")),
    "rho": Symbol(r"\rho", N_("The return on investment, before tax."), True),
    "k": Symbol("k", N_("The share of profit that is reinvested."), True),
    "c": Symbol("c", N_("The share of corporate tax that is credited to shareholders."), True),
    "tau": Symbol(r"\tau", N_("The corporate tax that shareholders never get back."), True),
    "rD": Symbol("r_D", N_("The coupon on the debt's face value."), True),
    "B": Symbol("B", N_("The market value of the debt.")),
    "TD": Symbol("T_D", N_("The personal tax on interest."), True),
    "TE": Symbol("T_E", N_("The personal tax on dividends."), True),
    "q": Symbol("q", N_("What a person keeps of a dividend, over what they keep of interest.")),
    "Tgc": Symbol("T_g^{C}", N_("The gain per unit of debt in a classical system.")),
    "Tgi": Symbol("T_g^{I}", N_("The gain per unit of debt in an integrated system.")),
    "Tg": Symbol("T_g", N_("The value gained per unit of debt.")),
    "Div": _word("Div", N_("The first dividend, with its tax credit.")),
    "Rf": Symbol("R_f", N_("The risk-free rate."), True),
    "Rm": Symbol("R_m", N_("The market's expected return."), True),
    "R": Symbol(
        "R_t",
        N_("A year's accounting return: dividends plus the rise in book equity, over opening book equity."),
        True,
    ),
    "betaP": Symbol(r"\beta_P", N_("The equity's beta.")),
    "betaD": Symbol(r"\beta_D", N_("The debt's beta.")),
    "betaU": Symbol(r"\beta_u", N_("The assets' beta: that of the firm with no debt.")),
    "Pb": Symbol("P^{*}", N_("Equity value before personal taxes.")),
    "Pdiv": Symbol(r"P^{\mathrm{Div}}", N_("Equity value before personal taxes, from the dividends alone.")),
}


def symbol_of(name: str) -> Symbol:
    """The symbol behind a name in a formula. The suffix `_0` is the date before, `_1` the year itself."""
    return SYMBOLS[name.partition("_")[0]]


@cache
def _tree(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


def names_in(expression: str) -> list[str]:
    found = (node.id for node in ast.walk(_tree(expression)) if isinstance(node, ast.Name))
    return list(dict.fromkeys(name for name in found if name not in ("min", "max")))


def typeset(expression: str, show: Callable[[str], str], times: str) -> str:
    """An arithmetic expression in LaTeX, with `show` writing each name."""

    def grouped(node: ast.expr) -> str:
        is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
        return f"({write(node)})" if is_sum else write(node)

    def write(node: ast.expr) -> str:
        match node:
            case ast.Name(name):
                return show(name)
            case ast.Call(ast.Name(function), arguments):
                return rf"\{function}(" + r";\allowbreak\ ".join(map(write, arguments)) + ")"
            case ast.BinOp(left, ast.Add(), right):
                return f"{write(left)} + {write(right)}"
            case ast.BinOp(left, ast.Sub(), right):
                return f"{write(left)} - {grouped(right)}"
            case ast.BinOp(left, ast.Mult(), right):
                return f"{grouped(left)} {times} {grouped(right)}"
            case ast.BinOp(left, ast.Div(), right):
                return rf"\frac{{{write(left)}}}{{{write(right)}}}"
        return ast.unparse(node)

    return write(_tree(expression))
