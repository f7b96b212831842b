"""The `wacc-lab` command."""

import os
import sys
from collections.abc import Sequence

from valuation.cli import launch
from valuation.cli.arguments import is_for_streamlit, parse
from valuation.cli.console import Console
from valuation.locale import Localizer, usual_decimal
from valuation.messages import InputError, Message

BAD_INPUT = 2
INTERRUPTED = 130
CLOSED_PIPE = 141


def _run(arguments: list[str]) -> int:
    try:
        if is_for_streamlit(arguments):
            return launch.launch(arguments)
        given = parse(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    console = Console(Localizer(given.lang, given.decimal or usual_decimal(given.lang, None)))
    try:
        given.action(given, console)
    except InputError as error:
        console.refuse(error)
    return BAD_INPUT if console.failed else 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    try:
        status = _run(list(sys.argv[1:] if argv is None else argv))
        print(end="", flush=True)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more as it exits, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        Console(Localizer()).tell([Message("The command could not finish: {reason}.", reason=error.strerror)])
        return BAD_INPUT
    return status
