"""Scenario files: JSON in, JSON out."""

import json
import re
from typing import Any

from valuation.messages import InputError, Message
from valuation.model.schema import excerpt

FORMAT = 1
MAX_UPLOAD_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20


def refuse_oversize(size: int) -> None:
    """Refuse a file above the upload limit, before any work is spent on it."""
    if size > MAX_UPLOAD_BYTES:
        raise InputError(
            Message(
                "The file is larger than the limit of {limit} MB. Save only the case or the forecast.",
                limit=MAX_UPLOAD_BYTES // 2**20,
            )
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    group: dict[str, Any] = {}
    for key, item in pairs:
        if key in group:
            raise InputError(Message("This key appears twice. Keep one.", field=excerpt(key)))
        group[key] = item
    return group


def _text(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_document(data: bytes) -> dict[str, Any]:
    """The JSON object in a scenario file or a link, of a format that this release knows."""
    refuse_oversize(len(data))
    try:
        document = json.loads(_text(data), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            Message(
                "This is not a scenario file: the JSON breaks at line {line}, column {column}. "
                "Check the commas and quotation marks there; numbers take a decimal point.",
                line=error.lineno,
                column=error.colno,
            )
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError(Message("This is not a scenario file. It should hold one JSON object, in braces."))
    if isinstance(document.get("format"), str):
        raise InputError(Message("Give the format as a number, without quotation marks.", field="format"))
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(
            Message(
                "This case is in format {given}, and this release reads format {known}. Update WACC Lab.",
                field="format",
                given=excerpt(document["format"]),
                known=FORMAT,
            )
        )
    return document


def write_document(document: dict[str, Any]) -> bytes:
    """A scenario file, one key to a line."""
    lines = (f" {json.dumps(key)}: {json.dumps(item, ensure_ascii=False)}" for key, item in document.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="replace")


def file_name(name: str | None, extension: str) -> str:
    """A download's name, from the case's own, with nothing that a path or a header would act on."""
    stem = re.sub(r"\W+", "-", name or "").strip("-")[:60]
    return f"{stem or 'wacc-lab'}.{extension}"
