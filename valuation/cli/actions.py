"""What `value`, `read` and `template` do."""

import json
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from valuation import Scenario, TaxSystem, value
from valuation.cli.console import Console
from valuation.cli.overrides import parse_flags
from valuation.cli.report import firm_report, forecast_report, tax_system_report
from valuation.cli.sources import (
    choices_of,
    is_scenario_file,
    load_scenario,
    read_file,
    terminal_value_offer,
)
from valuation.files.forecast import open_book, recognise, template
from valuation.messages import InputError, Message


def _save(name: str, data: bytes, mode: str) -> None:
    try:
        with Path(name).open(mode) as file:
            file.write(data)
    except FileExistsError:
        raise InputError(Message("“{name}” already exists. Choose another name.", name=name)) from None
    except OSError as error:
        raise InputError(
            Message(
                "“{name}” cannot be written: {reason}. Choose another place.",
                name=name,
                reason=error.strerror,
            )
        ) from None


def _refuse_unfit_workbook(out: str, files: list[str]) -> None:
    if len(files) > 1:
        raise InputError(Message("A workbook holds one case. Give one file.", field="--xlsx"))
    with suppress(OSError):
        if Path(out).samefile(files[0]):
            raise InputError(
                Message("This would overwrite the file being read. Choose another name.", "--xlsx")
            )


def _valued(scenario: Scenario | TaxSystem, console: Console) -> tuple[Any, Iterator[str]]:
    if isinstance(scenario, TaxSystem):
        system = value(scenario)
        return system, tax_system_report(system, console.local)
    firm = value(scenario)
    return firm, firm_report(scenario, firm, console.local)


def value_files(given: Namespace, console: Console) -> None:
    if given.xlsx is not None:
        _refuse_unfit_workbook(given.xlsx, given.files)
    notes: list[Message] = []
    flags = parse_flags(vars(given), console.local, notes)
    console.tell(notes)
    spacer: list[str] = []
    for name in given.files:
        notes = []
        try:
            scenario = load_scenario(name, choices_of(vars(given)), flags, notes)
            result, report = _valued(scenario, console)
            if given.xlsx is not None:
                from valuation.files.workbook import write_workbook

                _save(given.xlsx, write_workbook(scenario, console.local), "wb")
        except InputError as error:
            console.refuse(error, name)
            continue
        title = f"{name}: {scenario.name}" if scenario.name else name
        console.show([json.dumps(result.to_dict())] if given.json else [*spacer, title, *report])
        console.tell([*notes, *result.warnings], name)
        spacer = [""]


def read_forecast(given: Namespace, console: Console) -> None:
    try:
        data = read_file(given.file)
        if is_scenario_file(data, given.file):
            raise InputError(Message("This is a scenario file, not a forecast. Use “wacc-lab value”."))
        forecast = recognise(open_book(data, given.file), choices_of(vars(given)))
        if not given.json:
            console.show(forecast_report(forecast, console.local))
        if forecast.problems:
            raise InputError(*forecast.problems)
    except InputError as error:
        console.refuse(error, given.file)
        return
    if given.json:
        about = {
            "recognised": asdict(forecast.recognised),
            "notes": list(map(console.local.say, forecast.notes)),
        }
        console.show(
            [json.dumps(forecast.to_dict() | {"last_debt_missing": forecast.last_debt_missing} | about)]
        )
    console.tell([*forecast.notes, *terminal_value_offer(forecast)], given.file)
    if forecast.last_debt_missing:
        note = Message(
            "There is no balance at the end of {period}. With a terminal period, give it as --final-debt.",
            field="debt",
            period=forecast.labels[-1],
        )
        console.tell([note], given.file)


def write_template(given: Namespace, console: Console) -> None:
    if Path(given.out).suffix.lower() != ".xlsx":
        raise InputError(Message("The template is a workbook. Give a name that ends in .xlsx."))
    _save(given.out, template(console.local), "xb")


ACTIONS: dict[str, Callable[[Namespace, Console], None]] = {
    "value": value_files,
    "read": read_forecast,
    "template": write_template,
}
