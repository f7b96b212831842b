"""The chart "value by method"."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from valuation.web.display.charts import LINES, PARTS, Spec, axis, categories, part_marker, rule
from valuation.web.display.plotting import HEIGHT, draw
from valuation.web.reader import _, localizer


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
    return "+" * (share is not None and share > 0) + localizer().rate(share)


def value_bars(title: str, bars: Sequence[Bar], x_title: str, digits: int, height: int = HEIGHT) -> None:
    """Each method's parts stacked to the same length, with the alternatives below them."""
    local = localizer()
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
    figures = [local.amount(bar.value, digits) for bar in bars]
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
        axis(x_title, nticks=3),
        rows,
        height,
        barmode="relative",
        bargap=0.3,
        shapes=[rule(x=bars[0].value)],
        annotations=totals,
    )
