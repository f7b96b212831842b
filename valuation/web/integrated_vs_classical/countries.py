"""How OECD countries taxed dividends in 2012: table 1 of Niño, Zurita and Castillo (2014)."""

import streamlit as st
from babel import Locale

from valuation.files.tables import Line, Table
from valuation.messages import N_
from valuation.web.display.tables import table
from valuation.web.reader import _, localizer

SYSTEMS = {
    N_("Classical: dividends are taxed again, with no credit"): "DE AT BE SI GR NL IE IS CZ SE",
    N_("Modified classical: dividends are taxed at a lower rate"): "DK ES US IL JP PL PT CH",
    N_("Fully integrated: all corporate tax is credited"): "AU CA CL MX NZ",
    N_("Partly integrated: some corporate tax is credited"): "KR GB",
    N_("Partial inclusion: only part of a dividend is taxed"): "FI FR IT LU TR",
    N_("Shareholders pay no tax on dividends"): "SK EE",
    N_("Other systems"): "HU NO",
}


def country_table(*_unused: object) -> None:
    names = Locale(localizer().language).territories
    lines = [
        Line(
            _(system),
            [", ".join(sorted(names[code] for code in codes.split())), len(codes.split())],
            digits=0,
        )
        for system, codes in SYSTEMS.items()
    ]
    table(
        Table(_("Dividend taxes in the OECD, as of 2012"), [_("System"), _("Countries"), _("Count")], lines),
        words=True,
    )
    st.markdown(
        _("Many of these systems have changed since 2012. Check today's law before you value a firm.")
    )
