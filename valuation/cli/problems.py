"""The command for practice problems."""

from typing import Any


def add_commands(commands: Any) -> None:
    """Add the command to argparse's subcommands, with `action` set to a function of (given, console)."""
