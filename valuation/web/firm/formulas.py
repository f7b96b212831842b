"""The equations that hold for every firm, as the pages print them."""

import re

from valuation.messages import N_
from valuation.web.display.working import show_formulas
from valuation.web.shell.page import Section

_WORDS = re.compile(
    r"(?<![\\A-Za-z])(FCF|CCF|CFD|CFE|TSD|TSE|VTSD|VTSE|WACC|EBIT|JCP|BE|RE|Vu|Ku|Kd|Ke|kf|Div)(?![A-Za-z])"
)


def tex(formula: str) -> str:
    """LaTeX with its words set upright, which also lets a page translate them."""
    return _WORDS.sub(r"\\mathrm{\1}", formula)


FLOWS = (
    N_("Cash is conserved: what operations and the shields bring in goes to lenders and shareholders."),
    tex(r"FCF_t + TSD_t + TSE_t = CCF_t = CFD_t + CFE_t"),
)
VALUES = (
    N_("So is value. The left side is adjusted present value, APV."),
    tex(r"Vu_t + VTSD_t + VTSE_t = V_t = D_t + P_t"),
)
KE = (
    N_(
        "One formula for Ke serves every theory. Nothing on its right side depends on Ke, so there is no "
        "circularity."
    ),
    tex(r"Ke_t = Ku_t + \frac{(Ku_t - Kd_t)\,D_{t-1} - \Pi_t}{Vu_{t-1} + A_{t-1} - D_{t-1}}"),
)
WACC = (
    N_(
        "WACC weighs each cost by market value at the year's start, and takes off the shields that really "
        "arrive."
    ),
    tex(r"WACC_t = \frac{Ke_t\,P_{t-1} + Kd_t\,D_{t-1} - TSD_t - TSE_t}{V_{t-1}}"),
)
DISCOUNTING = (
    N_("Each method then steps back a year at a time, with its own flow and rate. For the free cash flow:"),
    tex(r"V_{t-1} = \frac{FCF_t + V_t}{1 + WACC_t}"),
)

GENERAL = (FLOWS, VALUES, KE, WACC, DISCOUNTING)
GENERAL_SYMBOLS = "FCF TSD TSE CCF CFD CFE Vu VTSD VTSE V D P Ku Kd Ke A Pi psi WACC"

UNDER_ANY_THEORY: Section = Section(
    N_("Under any theory"), lambda _case, _valuation: show_formulas(GENERAL, GENERAL_SYMBOLS)
)
