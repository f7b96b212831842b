"""The answer to a page's question: one leading figure, a few smaller ones, and a verdict on them."""

from collections.abc import Sequence
from html import escape
from typing import Literal, NamedTuple

from valuation.locale import UNDEFINED

NO_BREAK = "\u00a0"


class Figure(NamedTuple):
    label: str
    text: str


class Verdict(NamedTuple):
    """A check that was made on these very figures."""

    text: str
    tone: Literal["holds", "doubtful", "wrong"] = "holds"


class Headline(NamedTuple):
    figures: Sequence[Figure]
    """The first one leads."""
    verdict: Verdict | None = None

    def blank(self, verdict: Verdict) -> "Headline":
        """The same shape, with nothing that could pass for a result."""
        return Headline([Figure(figure.label, UNDEFINED) for figure in self.figures], verdict)

    def html(self, before: Sequence[str] = (), reason: str = "") -> str:
        """`before` holds a remark for each figure. `reason` says why a frame has no figures."""
        remarks = [f'<dd class="was">{escape(remark or NO_BREAK)}</dd>' for remark in before if any(before)]
        remarks += [""] * len(self.figures)
        figures = "".join(
            f"<div><dt>{escape(label)}</dt><dd>{escape(text)}</dd>{remark}</div>"
            for (label, text), remark in zip(self.figures, remarks, strict=False)
        )
        verdict = self.verdict and f'<p class="verdict {self.verdict.tone}">{escape(self.verdict.text)}</p>'
        why = reason and f'<p class="reason">{escape(reason)}</p>'
        return f"<dl>{figures}</dl>{verdict or ''}{why}"
