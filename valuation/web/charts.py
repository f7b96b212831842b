"""The look of every chart. A colour, with its dash or pattern, means one thing throughout the app."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import streamlit as st

from valuation.messages import N_
from valuation.web.reader import _, reader, voice

Spec = dict[str, Any]

HEIGHT = 350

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
PATTERNS = {"": "solid", "/": "rising", "\\": "falling", "x": "crossed", ".": "dotted"}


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
    return {"title": {"text": text(title, 48), "standoff": 14}, **formats, **more}


def categories(labels: Sequence[str], title: str = "", width: int = 22, **more: Any) -> Spec:
    """An axis of named positions 0, 1, …, so that equal or numeric names stay apart and as they are."""
    every = 1 if more.get("autorange") else -(-len(labels) // 10)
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


def _legend(traces: list[Spec]) -> str:
    """A chart's key as HTML, which wraps to any width. The style sheet draws its dashes and patterns."""
    entries = []
    for trace in traces:
        marker = trace.get("marker", {})
        if "line" in trace:
            shape, colour = f"line {trace['line']['dash']}", trace["line"]["color"]
        elif trace["type"] == "bar":
            shape, colour = f"bar {PATTERNS[marker.get('pattern', {}).get('shape', '')]}", marker["color"]
        else:
            shape, colour = marker.get("symbol", "circle"), marker.get("color")
        if trace.get("name"):
            look = f"--ink: {colour}; opacity: {trace.get('opacity', 1)}"
            entries.append(f'<span><i class="{shape}" style="{look}"></i>{trace["name"]}</span>')
    return f'<div class="legend">{"".join(entries)}</div>' if len(entries) > 1 else ""


def draw(
    title: str, alt: str, traces: list[Spec], x: Spec, y: Spec, height: int = HEIGHT, **layout: Any
) -> None:
    """A chart under its title. `alt` says in words what it shows."""
    import plotly.graph_objects as go

    presenting = reader().presenting
    font = {"size": 17 if presenting else 13}
    # Streamlit's own grey for axes is too faint for a projector; the style sheet colours all chart text.
    shared = {"fixedrange": True, "automargin": True, "tickfont": font}
    layout = {
        "xaxis": shared | x | {"title": x["title"] | {"font": font}},
        "yaxis": shared | y | {"title": y["title"] | {"font": font}},
        "showlegend": False,
        "font": font,
        "margin": {"l": 4, "r": 8, "t": 8, "b": 4},
        "separators": voice().notation(".,"),
        "hoverlabel": {"namelength": -1},
        "dragmode": False,
        "template": {"layout": {}},  # Every colour is set here, so Plotly's long default need not travel.
        **layout,
    }
    st.html(f'<h2 class="title">{escape(title)}</h2>{_legend(traces)}')
    # Plotly's validation costs more than the valuation; the tests run it on every chart instead.
    figure = go.Figure({"data": traces, "layout": layout}, _validate=False)
    st.plotly_chart(
        figure, height=height + 40 * presenting, config={"displayModeBar": False}, alt=alt, key=title
    )


@dataclass(frozen=True)
class Bar:
    """One bar of "value by method": stacked parts, or a plain value in the style of a line."""

    label: str
    value: float
    parts: Mapping[str, float] | None = None
    style: str = "shortcut"
    gap: str | None = None
    """Written on the bar, in place of its distance from the first one."""


def signed(share: float | None) -> str:
    return "+" * (share is not None and share > 0) + voice().rate(share)


def value_bars(title: str, bars: Sequence[Bar], x_title: str, digits: int, height: int = HEIGHT) -> None:
    """Each method's parts stacked to the same length, with the alternatives below them."""
    speaker = voice()
    across = {"type": "bar", "orientation": "h", "hovertemplate": f"%{{x:,.{digits}f}}"}
    traces: list[Spec] = [
        across
        | {"name": _(PARTS[part][0]), "marker": part_marker(part), "y": list(range(len(bars)))}
        | {"x": [(bar.parts or {}).get(part) for bar in bars]}
        for part in PARTS
        if any(part in (bar.parts or ()) for bar in bars)
    ]
    others = {place: bar for place, bar in enumerate(bars) if bar.parts is None}
    colours = [LINES[bar.style][0] for bar in others.values()]
    outlined = {
        "color": [f"rgba{(*bytes.fromhex(c[1:]), 0.3)}" for c in colours],
        "line": {"color": colours, "width": 2},
    }
    base = bars[0].value
    gaps = [bar.gap or signed((bar.value - base) / abs(base) if base else None) for bar in others.values()]
    traces.append(
        across
        | {
            "name": "",
            "showlegend": False,
            "marker": outlined,
            "text": gaps,
            "insidetextanchor": "start",
            "textposition": "inside",
            "textangle": 0,
        }
        | {"y": list(others), "x": [bar.value for bar in others.values()]}
    )
    figures = [speaker.amount(bar.value, digits) for bar in bars]
    rows = categories([bar.label for bar in bars], width=20, autorange="reversed")
    totals = [
        {"text": figure, "showarrow": False, "xref": "paper", "x": 1, "xanchor": "left", "y": place}
        for place, figure in enumerate(figures)
    ]
    alt = "; ".join(f"{bar.label}: {figure}" for bar, figure in zip(bars, figures, strict=True))
    draw(
        title,
        f"{title}. {alt}",
        traces,
        axis(x_title, nticks=3, tickangle=0),
        rows,
        height,
        barmode="relative",
        bargap=0.3,
        shapes=[rule(x=bars[0].value)],
        annotations=totals,
        margin={"l": 4, "t": 8, "b": 4, "r": 8 + (9 if reader().presenting else 7) * max(map(len, figures))},
    )
