"""The paper's formulas as the page prints them."""

from valuation.analysis.systems import Appraisal
from valuation.messages import N_
from valuation.web.firm.formulas import tex

FORMULAS = (
    (N_("Reinvested profit makes the firm grow."), tex(r"g = k(1 - T)\rho")),
    (
        N_("With no debt, the firm is a growing stream of dividends and credits (eqs. 1 and 17)."),
        tex(r"Vu = \frac{I\rho(1 - k)(1 - T + cT)(1 - T_E)}{Ku - g}"),
    ),
    (
        N_(
            "The gain from debt in a classical system (eqs. 3 and 11). ψ is Kd if debt grows at a fixed "
            "rate, and Ku if it follows the assets."
        ),
        tex(r"T_g^{C} = \frac{Kd\,(1 - (1 - T)q)}{\psi - g}"),
    ),
    (
        N_("The gain in an integrated system (eq. 20, and eq. 25 corrected)."),
        tex(r"T_g^{I} = \frac{Kd - g - (Kd(1 - kT) - g)q}{\psi - g}"),
    ),
    (
        N_("A partial credit blends the two. This is our extension."),
        tex(r"V = Vu + B\,((1 - c)T_g^{C} + c\,T_g^{I})"),
    ),
    (
        N_(
            "With equal personal taxes, Ke follows (eqs. 6, 13, 22 and 27), and discounts the dividends to "
            "the same equity."
        ),
        tex(r"Ke = Ku + (Ku - g)(1 - T_g)\frac{B}{P^{*}} - (r_D(1 - \tau) - g)\frac{D}{P^{*}}"),
    ),
)
SYMBOLS = "I rho k T c g Vu Ku Kd Ke psi TD TE q Tgc Tgi Tg B D rD tau V Pb"

# Table 6, by system and debt policy. Its brackets for Ke are multiplied out, with the coupon at Kd.
TABLE_SIX = {
    ("classical", "fixed_growth"): ("rD*D*T/(Kd - g)", "Ku + (Ku - Kd)*(1 - T*Kd/(Kd - g))*(B/P)"),
    ("integrated", "fixed_growth"): ("k*(rD*D*T/(Kd - g))", "Ku + (Ku - Kd)*(1 - k*T*Kd/(Kd - g))*(B/P)"),
    ("classical", "constant_ratio"): ("rD*D*T/(Ku - g)", "Ku + (Ku - Kd)*(B/P)"),
    ("integrated", "constant_ratio"): ("k*(rD*D*T/(Ku - g))", "Ku + (Ku - Kd)*(B/P)"),
}
"""The gain from debt, and Ke."""

PRINTED_GAINS = {
    5: ("classical", "fixed_growth", "T*Kd/(Kd - g)"),
    12: ("classical", "constant_ratio", "T*Kd/(Ku - g)"),
    21: ("integrated", "fixed_growth", "k*T*Kd/(Kd - g)"),
    26: ("integrated", "constant_ratio", "k*T*rD/(Ku - g)"),
}
"""Tg for equal personal taxes as the paper prints it, by the number of its equation."""


def figures_of(valued: Appraisal) -> dict[str, float]:
    """What the names in these formulas stand for. P is before personal taxes."""
    case, firm = valued.case, valued.firm
    rates = {"Ku": case.ku, "Kd": case.kd, "rD": firm.coupon, "g": firm.growth, "k": case.retention}
    taxes = {"T": case.corporate_tax, "TD": case.interest_tax, "TE": case.dividend_tax}
    return rates | taxes | {"D": case.debt, "B": firm.market_debt, "P": firm.equity_before_personal}
