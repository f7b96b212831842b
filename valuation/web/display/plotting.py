"""Putting a chart on the page: its title, key, margins and text alternative."""

import math
from functools import cache
from html import escape
from typing import Any

import streamlit as st

from valuation.web.display.charts import Spec
from valuation.web.reader import localizer, reader

HEIGHT = 350
CHARACTER = 0.52
"""The width of a letter or digit, as a share of the font's size."""
PATTERNS = {"": "solid", "/": "rising", "\\": "falling", "x": "crossed", ".": "dotted"}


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


@cache
def _finished_figure() -> type:
    """Plotly's checking and copying cost more than the valuation. The tests validate every chart instead."""
    from plotly.graph_objects import Figure

    class Finished(Figure):
        def __init__(self, spec: Spec) -> None:
            self.__dict__["_spec"] = spec

        def to_dict(self) -> Spec:
            return self._spec

    return Finished


def _tick_length(axis: Spec, traces: list[Spec], name: str) -> int:
    """The most characters in a label of a vertical axis."""
    if "ticktext" in axis:
        return max(len(line) for label in axis["ticktext"] for line in label.split("<br>"))
    is_rate = "%" in axis["tickformat"]
    own = [trace for trace in traces if trace.get("yaxis", "y") == name]
    figures = [y * (100 if is_rate else 1) for trace in own for y in trace["y"] if y is not None and y == y]
    figures += [0] * (not figures or any(trace["type"] == "bar" for trace in own))
    step = (max(figures) - min(figures)) / 6 or 0.1
    places = min(4, max(0, -math.floor(math.log10(step))))
    return max(len(f"{1.1 * end:,.{places}f}") for end in (min(figures), max(figures))) + is_rate


def _margins(traces: list[Spec], layout: Spec, size: int) -> Spec:
    """Room for the axes' labels. Left to Plotly, which draws a chart twice to measure them, it is slow."""

    def title(axis: Spec) -> float:
        return 1.4 * size * (axis["title"]["text"].count("<br>") + 1) + 10 if axis["title"]["text"] else 0

    def side(key: str, name: str) -> float:
        return title(layout[key]) + CHARACTER * size * _tick_length(layout[key], traces, name) + 12

    x = layout["xaxis"]
    lines = max(label.count("<br>") for label in x.get("ticktext", [""])) + 1
    beside = max((len(note["text"]) for note in layout.get("annotations", ())), default=1)
    right = side("yaxis2", "y2") if "yaxis2" in layout else CHARACTER * size * beside + 10
    return {"l": side("yaxis", "y"), "r": right, "t": 8, "b": title(x) + 1.3 * size * lines + 12}


def draw(
    title: str, alt: str, traces: list[Spec], x: Spec, y: Spec, height: int = HEIGHT, **layout: Any
) -> None:
    """A chart under its title. `alt` says in words what it shows."""
    presenting = reader().presenting
    font = {"size": 17 if presenting else 13}
    layout |= {"xaxis": {"tickangle": 0} | x, "yaxis": y}
    for key in layout.keys() & {"xaxis", "yaxis", "yaxis2"}:
        titled = layout[key] | {"title": layout[key]["title"] | {"font": font}}
        layout[key] = titled | {"fixedrange": True, "automargin": False, "tickfont": font}
    layout |= {
        "margin": _margins(traces, layout, font["size"]) | layout.get("margin", {}),
        "showlegend": False,
        "font": font,
        "separators": localizer().notation(".,"),
        "hoverlabel": {"namelength": -1},
        "dragmode": False,
        "template": {"layout": {}},  # Every colour is set here, so Plotly's long default need not travel.
    }
    st.html(f'<h2 class="title">{escape(title)}</h2>{_legend(traces)}')
    figure = _finished_figure()({"data": traces, "layout": layout})
    st.plotly_chart(
        figure, height=height + 40 * presenting, config={"displayModeBar": False}, alt=alt, key=title
    )
