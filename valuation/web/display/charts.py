"""The look of every chart. A colour, with its dash or pattern, means one thing throughout the app."""

import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from valuation.messages import N_
from valuation.web.reader import _

Spec = dict[str, Any]


# After Okabe and Ito's palette for colour-blind readers, in tones that show on white and on dark grey.
GREY = "#8A94A0"
LINES = {
    "ku": ("#2B86C9", "solid"),
    "kd": ("#E69F00", "dash"),
    "ke": ("#009E73", "dot"),
    "miles_ezzell": ("#CC79A7", "dashdot"),
    "fernandez": ("#D55E00", "longdash"),
    "classical": ("#8C6BD9", "solid"),
    "integrated": ("#1FA8B8", "dash"),
    "partial": ("#B08A5A", "dot"),
    "wacc": ("#8C6BD9", "dashdot"),
    "shortcut": ("#D1495B", "solid"),
    "neutral": (GREY, "longdash"),
}
PARTS = {
    "operations": (N_("Operations"), "#6C82A0", ""),
    "debt_shield": (N_("Debt shield"), "#7CC7F2", "/"),
    "equity_shield": (N_("Equity shield"), "#E8D84A", "x"),
    "firm": (N_("Whole firm"), "#B4BCC6", ""),
    "debt": (N_("Debt"), "#B08A5A", "."),
    "equity": (N_("Equity"), "#A9CF7B", ""),
}


def text(words: str, width: int | None = None) -> str:
    """Words for a chart, which would otherwise read tags in them; broken into lines if a width is given."""
    return "<br>".join(
        escape(line, quote=False) for line in (textwrap.wrap(words, width) if width else [words])
    )


def axis(title: str, *, rate: bool = False, **more: Any) -> Spec:
    formats = (
        {"tickformat": ".2~%", "hoverformat": ".2%"}
        if rate
        else {"tickformat": ",~f", "hoverformat": ",.4~f"}
    )
    return {"title": {"text": text(title, 48), "standoff": 12}, **formats, **more}


def categories(labels: Sequence[str], title: str = "", width: int = 22, every: int = 1, **more: Any) -> Spec:
    """An axis of named positions 0, 1, …, so that equal or numeric names stay apart and as they are."""
    ticks = {
        "tickvals": list(range(len(labels)))[::every],
        "ticktext": [text(x, width) for x in labels[::every]],
    }
    return {
        "title": {"text": text(title), "standoff": 8},
        "showgrid": False,
        "zeroline": False,
        **ticks,
        **more,
    }


def line(
    style: str, name: str, x: Iterable[Any], y: Iterable[Any], markers: bool = False, **more: Any
) -> Spec:
    colour, dash = LINES[style]
    return {
        "type": "scatter",
        "mode": "lines+markers" if markers else "lines",
        "name": text(name),
        "x": list(x),
        "y": list(y),
        "line": {"color": colour, "dash": dash, "width": 2.5},
        **more,
    }


def this_case(x: float, y: float, style: str) -> Spec:
    marker = {"color": LINES[style][0], "size": 14, "symbol": "diamond", "line": {"color": GREY, "width": 2}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": _("This case"),
        "x": [x],
        "y": [y],
        "marker": marker,
    }


def part_marker(part: str) -> Spec:
    _label, colour, shape = PARTS[part]
    pattern = {"shape": shape, "fillmode": "overlay", "fgcolor": "#1B2430", "fgopacity": 0.4, "size": 6}
    return {"color": colour, "pattern": pattern}


def rule(*, x: float | None = None, y: float | None = None) -> Spec:
    """A dashed line across the whole plot."""
    at = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    across = {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
    return {
        "type": "line",
        **(at if y is None else across),
        "line": {"color": GREY, "dash": "dash", "width": 1.5},
    }
