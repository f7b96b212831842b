"""Every kind of problem, by the paper that it teaches. A paper's name is also that of its page."""

from collections.abc import Iterable

from valuation.messages import InputError, Message
from valuation.model.schema import excerpt
from valuation.teaching.practice.kind import Kind
from valuation.teaching.practice.kinds import (
    deductible_dividends,
    integrated_vs_classical,
    ke_as_shield_risk,
    wacc_circularity,
)

BY_PAPER = {
    "wacc_circularity": wacc_circularity.KINDS,
    "ke_as_shield_risk": ke_as_shield_risk.KINDS,
    "deductible_dividends": deductible_dividends.KINDS,
    "integrated_vs_classical": integrated_vs_classical.KINDS,
}
KINDS = {kind.topic: kind for kinds in BY_PAPER.values() for kind in kinds}
PAPER_OF = {kind.topic: paper for paper, kinds in BY_PAPER.items() for kind in kinds}


def kinds_named(names: Iterable[str]) -> list[Kind]:
    """The kinds that these topics and papers stand for, in teaching order. No names stand for all."""
    wanted = list(names)
    for name in wanted:
        if name not in KINDS and name not in BY_PAPER:
            raise InputError(
                Message(
                    "There is no topic “{name}”. Choose among these: {topics}.",
                    name=excerpt(name),
                    topics=", ".join([*BY_PAPER, *KINDS]),
                )
            )
    return [kind for topic, kind in KINDS.items() if not wanted or {topic, PAPER_OF[topic]} & set(wanted)]
