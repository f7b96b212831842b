"""From a file and the flags to a scenario."""

import json
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from valuation.cli.options import CHOICE_FIELDS, CHOICE_FLAGS, OPTIONS
from valuation.cli.overrides import idle_flags, look_up, overridden
from valuation.files.documents import MAX_UPLOAD_BYTES, read_document
from valuation.files.forecast import NONE, SERIES, Choices, Forecast, open_book, recognise
from valuation.messages import Amount, InputError, Message
from valuation.model.scenario import Scenario, TaxSystem


def read_file(name: str) -> bytes:
    """A file's bytes, up to one past the limit: enough to refuse it without loading it."""
    try:
        if name == "-":
            return sys.stdin.buffer.read(MAX_UPLOAD_BYTES + 1)
        if Path(name).is_dir():
            raise InputError(Message("This is a folder. Name a file in it."))
        with Path(name).open("rb") as file:
            return file.read(MAX_UPLOAD_BYTES + 1)
    except FileNotFoundError:
        raise InputError(Message("There is no such file. Check its name and folder.")) from None
    except OSError as error:
        raise InputError(Message("The file cannot be read: {reason}.", reason=error.strerror)) from None


def is_scenario_file(data: bytes, name: str) -> bool:
    opening = data[:4096].decode(json.detect_encoding(data), errors="replace").lstrip()
    return opening.startswith("{") or name.lower().endswith(".json")


def choices_of(given: Mapping[str, Any]) -> Choices:
    return Choices(**{name: given[field] for name, field in CHOICE_FIELDS.items()})


def _from_json(data: bytes, choices: Choices) -> dict[str, Any]:
    if unused := [
        field for name, field in CHOICE_FIELDS.items() if name != "decimal" and getattr(choices, name)
    ]:
        problem = Message("This flag is for forecasts, and this is a scenario file. Remove it.")
        raise InputError(*(problem.about(CHOICE_FLAGS[field]) for field in unused))
    document = read_document(data)
    if document.get("kind") == "cost_of_equity":
        raise InputError(
            Message(
                "This file is a saved cost-of-equity page, not a valuation. Open it on that page of the app.",
                field="kind",
            )
        )
    return document


def _lines_to_read(choices: Choices, flags: Mapping[str, Any]) -> Choices:
    """The choices, less each line that a flag replaces or that nothing would use."""
    unused = {
        "debt": "debt" in flags or "leverage" in flags,
        "ebit": "ebit" in flags,
        "book_equity": "equity_interest.rate" not in flags or "equity_interest.book_equity" in flags,
    }
    for series in filter(unused.get, unused):
        if getattr(choices, series) not in (None, NONE):
            raise InputError(
                Message(
                    "With the other flags as they are, this line would not be used. Remove the flag.",
                    field=CHOICE_FIELDS[series],
                )
            )
        choices = replace(choices, **{series: NONE})  # type: ignore[arg-type]
    return choices


def _lines_read(forecast: Forecast) -> Iterator[Message]:
    for series in SERIES:
        if getattr(forecast, series) is not None:
            key = getattr(forecast.recognised, series)
            yield Message(
                "Read from {cell}, “{label}”.", series, cell=key, label=forecast.candidates.lines[key]
            )


def _missing_flags(document: Mapping[str, Any], forecast: Forecast) -> Iterator[Message]:
    required = ["kd", "tax_rate"] if "first_year_ke" in document else ["ku", "kd", "tax_rate"]
    if "equity_interest" in document:
        required += ["equity_interest.rate", "equity_interest.book_equity"]
    for key in required:
        if look_up(document, key) is None:
            yield Message("The forecast does not give this input. Add {flag}.", key, flag=OPTIONS[key].flag)
    if forecast.last_debt_missing and "terminal" in document and len(document["debt"]) == len(forecast.fcf):
        yield Message(
            "The forecast has no debt at the end of {period}, and a terminal period needs it. "
            "Add --final-debt.",
            field="debt",
            period=forecast.labels[-1],
        )


def terminal_value_offer(forecast: Forecast) -> Iterator[Message]:
    if forecast.terminal_value is not None:
        yield Message(
            "The terminal column's {amount} is not used unless you give it as --terminal-value.",
            field="terminal.value",
            amount=Amount(forecast.terminal_value),
        )


def _assumptions(document: dict[str, Any], forecast: Forecast, flags: Mapping[str, Any]) -> Iterator[Message]:
    """Complete the document with what neither the file nor the flags say, and own up to it."""
    if "debt" not in document and "leverage" not in document:
        document["debt"] = 0
        yield Message(
            "The forecast has no debt, so none was assumed. Give --debt or --leverage to add it.", "debt"
        )
    elif forecast.last_debt_missing and "final_debt" not in flags:
        yield Message(
            "The forecast has no debt at the end of {period}. With no terminal period it is 0: "
            "the last balance is repaid then.",
            field="debt",
            period=forecast.labels[-1],
        )
    if forecast.terminal_fcf is not None and "terminal.fcf" not in flags:
        offer = Amount(forecast.terminal_fcf)
        if "terminal.growth" in flags:
            document["terminal"]["fcf"] = forecast.terminal_fcf
            note = Message(
                "The terminal column's {amount} is the first flow after the forecast.", amount=offer
            )
        else:
            note = Message(
                "The terminal column's {amount} was not used. Give --growth to use it.", amount=offer
            )
        yield note.about("terminal.fcf")
    if "terminal.value" not in flags:
        yield from terminal_value_offer(forecast)


def _from_forecast(
    data: bytes, name: str, choices: Choices, flags: Mapping[str, Any], notes: list[Message]
) -> dict[str, Any]:
    forecast = recognise(open_book(data, name), _lines_to_read(choices, flags))
    if forecast.problems:
        raise InputError(*forecast.problems)
    notes += [*_lines_read(forecast), *(note for note in forecast.notes if note.field not in flags)]
    document = forecast.to_dict()
    document.pop("terminal_fcf", None)
    document.pop("terminal_value", None)
    if "book_equity" in document:
        document["equity_interest"] = {"book_equity": document.pop("book_equity")}
    document = overridden(document, flags)
    if missing := list(_missing_flags(document, forecast)):
        raise InputError(*missing)
    notes += _assumptions(document, forecast, flags)
    return document


def load_scenario(
    name: str, choices: Choices, flags: Mapping[str, Any], notes: list[Message]
) -> Scenario | TaxSystem:
    """The scenario in a scenario file or a forecast. What the user should know is added to `notes`."""
    data = read_file(name)
    if is_scenario_file(data, name):
        document = overridden(_from_json(data, choices), flags)
    else:
        document = _from_forecast(data, name, choices, flags, notes)
    notes += idle_flags(document, flags)
    return Scenario(**document)
