"""Edit an exported workbook as an analyst would, and have LibreOffice recalculate it."""

import math
import os
import random
import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest

from valuation import InputError, Scenario, TaxSystem, value
from valuation.locale import terms

MOST_FILES = 200
"""In one run. LibreOffice silently ignores the files after about the 250th."""

RENAMED = {
    "equity_interest.rate": "equity_rate",
    "equity_interest.shield_rate": "equity_shield_rate",
    "terminal.fcf": "terminal_fcf",
    "terminal.value": "terminal_value",
}


def load(data, values=True):
    return openpyxl.load_workbook(BytesIO(data), data_only=values)


def cells(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    found = book[sheet][address]
    return list(found[0]) if isinstance(found, tuple) else [found]


def figures(book, name):
    return [None if cell.value == "—" else cell.value for cell in cells(book, name)]


def status(book):
    (line,) = {sheet["A2"].value for sheet in book}
    return line


def every_cell(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]


def opened(data):
    """A workbook to edit. Saving it drops the stored values, which forces LibreOffice to calculate."""
    return load(data, values=False)


def edited(book, /, **entries):
    """The workbook with new entries on its sheet of inputs."""
    for key, entry in entries.items():
        targets = cells(book, f"in_{key}")
        for cell, item in zip(
            targets, entry if isinstance(entry, list) else [entry] * len(targets), strict=False
        ):
            cell.value = item
    return book


def retyped(book, scenario):
    """The workbook with every figure and drop-down taken from another scenario of the same shape."""
    names, entries = book.defined_names, {}
    for group, item in scenario.to_dict().items():
        inner = item.items() if isinstance(item, dict) else [(group, item)]
        entries |= {RENAMED.get(f"{group}.{key}", key): each for key, each in inner}
    words = terms.THEORIES | terms.DEBT_POLICIES
    settings = ("lag", "legal_cap", "carry_losses")
    return edited(
        book,
        **{
            key: words[item] if isinstance(item, str) else item
            for key, item in entries.items()
            if f"in_{key}" in names and key not in settings
        },
    )


def recalculate(books, folder):
    """Each of some openpyxl workbooks, by name, as LibreOffice calculates it."""
    if not shutil.which("soffice"):
        reason = "LibreOffice (soffice) is not installed"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    paths = {name: folder / f"{place}.xlsx" for place, name in enumerate(books)}
    for name, book in books.items():
        book.save(paths[name])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    files = list(paths.values())
    for first in range(0, len(files), MOST_FILES):
        subprocess.run(
            [*command, *files[first : first + MOST_FILES]], check=True, capture_output=True, timeout=900
        )
    return {name: load((folder / "out" / path.name).read_bytes()) for name, path in paths.items()}


def result_or_none(scenario):
    try:
        return value(scenario)
    except InputError:
        return None


def same(found, wanted):
    """Equal text, or figures within 1e-9."""
    if isinstance(found, int | float) and isinstance(wanted, int | float):
        return math.isclose(found, wanted, rel_tol=1e-9, abs_tol=1e-9)
    return found == wanted


def mismatches(book, scenario):
    """The results of a calculated workbook that are further than 1e-9 from the engine's."""
    result = result_or_none(scenario)
    if result is None:
        shown = [
            name
            for name in book.defined_names
            if name.startswith("out_") and set(figures(book, name)) != {None}
        ]
        return shown + ([] if status(book).startswith("NO RESULT") else [status(book)])
    expected = result.to_dict()
    expected |= {f"by_{method}": figure for method, figure in expected.pop("methods", {}).items()}
    del expected["warnings"]
    expected.pop("largest_difference", None)
    wrong = [] if status(book).startswith(("All checks pass", "Caution")) else [status(book)]
    for key, wanted in expected.items():
        wanted = wanted if isinstance(wanted, list) else [wanted]
        if f"out_{key}" not in book.defined_names:
            wrong += [key] * any(wanted)
        elif len(found := figures(book, f"out_{key}")) != len(wanted) or not all(map(same, found, wanted)):
            wrong.append((key, found, wanted))
    return wrong


def random_firm(shape_seed, figure_seed):
    """A firm whose layout depends on one seed, and whose figures and theories depend on the other."""
    shape, draw = random.Random(shape_seed), random.Random(figure_seed)
    n = shape.randint(1, 4)

    def series(low, high, count):
        return (
            [draw.uniform(low, high) for _ in range(count)]
            if shape.random() < 0.5
            else draw.uniform(low, high)
        )

    growth = {"growth": draw.uniform(-0.02, 0.055)}
    terminal = [None, growth, growth | {"fcf": draw.uniform(40, 120)}, {"value": draw.uniform(200, 900)}][
        shape_seed % 4
    ]
    dates = n + bool(terminal)
    case = {
        "fcf": [draw.uniform(-20, 160) for _ in range(n)],
        "ku": series(0.09, 0.16, n),
        "kd": series(0.04, 0.1, n),
        "tax_rate": series(0.1, 0.4, n),
        "debt_shield_rate": draw.choice([*terms.THEORIES, "ke"]),
        "terminal": terminal,
        "tax_rules": {"lag": int(shape.random() < 0.3)},
    }
    case |= (
        {"leverage": series(-0.1, 0.8, dates)} if shape_seed // 4 % 2 else {"debt": series(-20, 160, dates)}
    )
    if shape.random() < (0.25 if "leverage" in case else 0.7):
        case["ebit"] = [draw.uniform(-30, 70) for _ in range(n)]
        case["tax_rules"] |= {
            "carry_losses": shape.random() < 0.75,
            "opening_losses": draw.choice([0, 25]),
            "loss_offset_limit": draw.choice([1, 0.3]),
        }
    if shape.random() < 0.6:
        case["equity_interest"] = {
            "rate": series(0.04, 0.12, n),
            "book_equity": series(40, 250, dates),
            "shield_rate": draw.choice(["ku", "kd", "ke"]),
            "legal_cap": "ebit" in case and shape.random() < 0.6,
            "retained_earnings": series(-10, 30, dates),
            "social_contribution": draw.uniform(0, 0.2),
        }
    if shape.random() < 0.5:
        case |= {
            "investment": draw.uniform(0, 300),
            "cash": draw.uniform(0, 50),
            "shares": draw.uniform(1, 20),
        }
    return Scenario(**case)


def random_tax_system(shape_seed, figure_seed):
    draw = random.Random(figure_seed)
    personal = draw.uniform(0, 0.3)
    return TaxSystem(
        investment=draw.uniform(500, 2000),
        return_on_investment=draw.uniform(0.1, 0.25),
        retention=draw.uniform(0, 0.55),
        corporate_tax=draw.uniform(0.1, 0.4),
        ku=draw.uniform(0.1, 0.15),
        kd=draw.uniform(0.05, 0.09),
        debt=draw.uniform(0, 600),
        credit=draw.choice([0, 1, draw.random()]),
        debt_policy=draw.choice(list(terms.DEBT_POLICIES)),
        coupon=draw.uniform(0.04, 0.1) if shape_seed % 2 else None,
        interest_tax=personal,
        dividend_tax=draw.choice([personal, personal, 0.1]),
    )


def pair(make, seed):
    """A scenario that can be exported, and another of its shape, which the engine may refuse."""
    candidates = (make(seed, 1000 * seed + attempt) for attempt in range(1, 1000))
    return next(filter(result_or_none, candidates)), make(seed, 1000 * seed)


def is_solved(scenario):
    """Whether the workbook holds debt that had to be solved."""
    return (
        isinstance(scenario, Scenario)
        and scenario.leverage is not None
        and bool(scenario.ebit or scenario.tax_rules.lag)
    )
