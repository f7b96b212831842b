"""From the text of flags to the inputs of a scenario."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from valuation.cli.options import OPTIONS, Option
from valuation.files.numbers import parse_amount, parse_rate, parse_ratio, read
from valuation.locale import Localizer
from valuation.messages import InputError, Message
from valuation.model.scenario import Scenario, TaxSystem
from valuation.model.schema import excerpt


def _rate(text: str, option: Option, local: Localizer, notes: list[Message]) -> float:
    if read(text).percent:
        return parse_rate(text)
    plain = parse_ratio(text)
    rate = plain if abs(plain) < 1 or (plain == 1 and option.kind == "share") else parse_rate(text)
    if rate:
        notes.append(
            Message(
                "{text} was read as {rate}. Write the percent sign to leave no doubt.",
                field=option.flag,
                text=text,
                rate=local.exact(rate, percent=True),
            )
        )
    return rate


def _amount(text: str, option: Option, local: Localizer, notes: list[Message]) -> float:
    amount = parse_amount(text, local.decimal)
    plain = re.sub(r"[^-\d]", lambda mark: mark[0] * (mark[0] == local.decimal), local.exact(amount))
    if read(text).ambiguous:
        note = Message("{text} was read as {number}. Change that with --decimal.", text=text, number=plain)
        notes.append(note.about(option.flag))
    elif option.by_year and re.fullmatch(r"\d+([, ]\d+){2,}", text):
        note = Message(
            "{text} was read as one number, {number}. Put semicolons between years.", text=text, number=plain
        )
        notes.append(note.about(option.flag))
    return amount


def _figures(text: str, option: Option, local: Localizer, notes: list[Message]) -> float | list[float]:
    parse = _amount if option.kind == "amount" else _rate
    parts = re.split(r";|(?<=%)[, ]+(?=\S)", text) if option.by_year else [text]
    figures = [parse(part.strip(), option, local, notes) for part in parts]
    return figures if len(figures) > 1 else figures[0]


def parse_flags(given: Mapping[str, Any], local: Localizer, notes: list[Message]) -> dict[str, Any]:
    """The value of each flag that was given, by its scenario key."""
    flags, problems = {}, list[Message]()
    for key, option in OPTIONS.items():
        if (text := given[key]) is None:
            continue
        try:
            flags[key] = text if option.kind in ("word", "switch") else _figures(text, option, local, notes)
        except InputError as error:
            problems += [problem.about(option.flag) for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return flags


def look_up(document: Mapping[str, Any], key: str) -> Any:
    """The input at a key such as `terminal.growth`, or None."""
    group, _, name = key.rpartition(".")
    holder = document.get(group) if group else document
    return holder.get(name) if isinstance(holder, Mapping) else None


def _holder(document: dict[str, Any], key: str) -> tuple[dict[str, Any], str]:
    group, _, name = key.rpartition(".")
    if group and document.get(group) is None:
        document[group] = {}
    if group and not isinstance(document[group], dict):
        raise InputError(Message("Give a group of named inputs, in braces.", field=group))
    return document[group] if group else document, name


def _with_final_debt(document: dict[str, Any], final: float) -> list[Any]:
    debt, flows = document.get("debt"), document.get("fcf")
    if debt is None or not isinstance(flows, list):
        raise InputError(
            Message(
                "There is no debt schedule for this balance to end. Remove the flag.", field="--final-debt"
            )
        )
    if not isinstance(debt, list):
        debt = [debt] * len(flows)
    return [*(debt[:-1] if len(debt) == len(flows) + 1 else debt), final]


def overridden(document: dict[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
    """The document with each flag in its place. A flag that has no place there is refused."""
    document = {key: dict(item) if isinstance(item, dict) else item for key, item in document.items()}
    is_firm = document.get("kind") != "tax_system"
    known = {*Scenario.model_fields, "final_debt"} if is_firm else set(TaxSystem.model_fields)
    if foreign := [OPTIONS[key].flag for key in flags if key.partition(".")[0] not in known]:
        problem = Message(
            "A scenario of kind “{kind}” has no such input. Remove the flag.",
            kind=excerpt(document.get("kind", "firm")),
        )
        raise InputError(*(problem.about(flag) for flag in foreign))
    for key in (replaced for given in flags for replaced in OPTIONS[given].replaces):
        holder, name = _holder(document, key)
        holder.pop(name, None)
    for key, item in flags.items():
        if key != "final_debt":
            holder, name = _holder(document, key)
            holder[name] = item
    if "final_debt" in flags:
        document["debt"] = _with_final_debt(document, flags["final_debt"])
    return document


def idle_flags(document: Mapping[str, Any], flags: Mapping[str, Any]) -> Iterator[Message]:
    """A warning for each flag that is valid but changes nothing."""
    for option in map(OPTIONS.__getitem__, flags):
        if option.needs and ((needed := look_up(document, option.needs)) is None or needed is False):
            yield Message(
                "This changes nothing without {flag}.", field=option.flag, flag=OPTIONS[option.needs].flag
            )
