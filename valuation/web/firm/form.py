"""The form of a firm: which inputs are in use, and what a newly chosen one starts with."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from valuation.analysis.brazil import ebit_without_investment
from valuation.messages import Message
from valuation.model.result import Valuation
from valuation.model.scenario import Scenario
from valuation.web.firm.fields import LEVELS, MAY_VARY, STATED, SWITCHES, YEARS
from valuation.web.firm.levels import level_of, set_level
from valuation.web.forms.field import Field
from valuation.web.forms.form import Document, Draft, Form, Sheet

ALWAYS_COLUMNS = ("fcf", "labels", "debt", "ebit")
LEVEL_OF = {spec.key: key for key, spec in LEVELS.items()}
TERMINAL = {"none": [], "growth": ["terminal.growth", "terminal.fcf"], "value": ["terminal.value"]}


class PeriodsForm(Form):
    """How a firm's table of periods grows and shrinks."""

    def fill_columns(self, draft: Draft, sheet: Sheet) -> None:
        """Write out in full the columns that a document gave in short."""
        rows = sheet.rows(draft)
        if draft["ebit"] is not None:
            draft["ebit[]"] = [None] + [draft["ebit"]] * (rows - 1)
        if draft["debt"] is not None:
            draft["debt[]"] = [draft["debt"]] * (rows - (draft["ending"] == "none"))
        # A last balance that was left out: debt is repaid, and the others stay as they were.
        for key in sheet.columns:
            if not self.fields[key].skip and len(cells := draft.get(f"{key}[]", ())) == rows - 1:
                cells.append(0.0 if key == "debt" else cells[-1])

    def next_cell(self, key: str, above: Any) -> Any:
        """A new year repeats the one before it; its label counts on."""
        if key == "labels" and above:
            return re.sub(r"\d+(?=\D*$)", lambda digits: str(int(digits[0]) + 1).zfill(len(digits[0])), above)
        return above

    def resize(self, draft: Draft, sheet: Sheet, count: int) -> Message | None:
        """With no terminal period, a shorter forecast repays its debt at the end; a longer undoes that."""
        debt = draft.get("debt[]")
        if debt and (repaid := draft.pop("repaid", None)) and debt[repaid[0]] == 0:
            debt[repaid[0]] = repaid[1]
        super().resize(draft, sheet, count)
        if debt and debt[count] and draft["ending"] == "none" and draft["financing"] == "debt":
            draft["repaid"], debt[count] = (count, debt[count]), 0.0
            return Message("The debt is now repaid in year {year}, since no flow comes after it.", year=count)
        return None


class FirmForm(PeriodsForm):
    """Every paper's page has the whole of this form, so none can drop part of a case that it is given."""

    def __init__(self, view: Sequence[Field] = ()) -> None:
        super().__init__("firm", Scenario, STATED, [YEARS], view)
        self.fields |= {each.key: each for each in (*SWITCHES, *LEVELS.values())}

    def dragged(self, draft: Draft, key: str) -> str:
        """The field that sets an input in one number: itself, or the level of its column."""
        return key if key in self.active(draft) else LEVELS[key].key

    def refresh(self, draft: Draft) -> None:
        for key, spec in LEVELS.items():
            if f"{key}[]" not in self.active(draft):
                draft[spec.key] = None
            elif not isinstance(draft[spec.key], str):
                draft[spec.key] = level_of(self.column(draft, key))

    def problems(self, draft: Draft) -> Iterator[Message]:
        yield from filter(None, (spec.problem(draft[spec.key]) for spec in LEVELS.values()))
        yield from super().problems(draft)

    def active(self, draft: Draft) -> list[str]:
        def group(name: str) -> list[str]:
            return [key for key in self.stated if key.startswith(f"{name}.")]

        keys = ["name", "currency", "fcf", draft["financing"], draft["known"], "kd", "tax_rate"]
        keys += ["debt_shield_rate", *group("equity_interest") * draft["has_equity_interest"]]
        keys += ["ebit"] * draft["has_ebit"] + group("tax_rules") + TERMINAL[draft["ending"]]
        keys += ["investment", "cash", "shares"] + ["labels"] * draft["has_labels"]
        return [f"{key}[]" if key in ALWAYS_COLUMNS or key in draft["by_year"] else key for key in keys]

    def infer(self, draft: Draft, document: Document) -> None:
        terminal = document.get("terminal")
        draft["financing"] = "leverage" if "leverage" in document else "debt"
        draft["known"] = "first_year_ke" if "first_year_ke" in document else "ku"
        draft["ending"] = (
            "none" if not isinstance(terminal, dict) else "value" if "value" in terminal else "growth"
        )
        for key in ("ebit", "equity_interest", "labels"):
            draft[f"has_{key}"] = key in document
        draft["by_year"] = [key for key in MAY_VARY if f"{key}[]" in draft]
        self.fill_columns(draft, YEARS)

    def edited(self, draft: Draft, key: str, before: Draft, last: Valuation | None) -> Message | None:
        """Give a value to each input that a switch has just brought into use."""
        if key in LEVEL_OF:
            set_level(draft, LEVEL_OF[key], draft[key])
            return None
        if self.fields[key] not in SWITCHES:
            return super().edited(draft, key, before, last)
        was_active = self.active(before)
        last = last if last and last.scenario.years == YEARS.rows(draft) - 1 else None
        notice = None
        for name in self.active(draft):
            spec = self.fields[name.removesuffix("[]")]
            if name in was_active:
                continue
            if key == "by_year":
                notice = self._reshape(draft, spec) or notice
            elif draft.get(name) is None and not spec.optional:
                notice = self._start(draft, name, last) or notice
            elif key in ("known", "financing"):
                notice = Message("“{input}” is back to what it held before.", input=Message(spec.label))
        return notice

    def _reshape(self, draft: Draft, spec: Field) -> Message | None:
        """A number becomes a column, or the reverse. A column comes back whole if its first entry stands."""
        column, rows = draft.get(f"{spec.key}[]"), YEARS.rows(draft)
        if spec.key in draft["by_year"]:
            if not column or column[spec.skip] != draft[spec.key]:
                draft[f"{spec.key}[]"] = [None] * spec.skip + [draft[spec.key]] * (rows - spec.skip)
        elif column:
            draft[spec.key] = column[spec.skip]
            if len(set(column[spec.skip : rows])) > 1:
                return Message(
                    "“{input}” now keeps its first entry in every year.", input=Message(spec.label)
                )
        return None

    def _start(self, draft: Draft, name: str, last: Valuation | None) -> Message | None:
        """An input that was never typed starts from the present case, so that the value barely moves."""
        spec = self.fields[name.removesuffix("[]")]
        starts = _starting_cells(spec.key, last) if last else None
        if name == spec.key:
            draft[name] = starts[spec.skip] if starts else None
        else:
            draft[name] = starts or [None] * spec.skip + [draft[spec.key]] * (YEARS.rows(draft) - spec.skip)
        if spec.key == "ebit" and starts:
            return Message("EBIT starts as FCF/(1−T), as if nothing were invested. Type your own.")
        return None


def _starting_cells(key: str, last: Valuation) -> list[Any] | None:
    """A column, dates 0..N, that says what the last valuation already implied."""
    result = last.result
    match key:
        case "ku":
            return [None, *(round(ku, 6) for ku in result.ku)]
        case "first_year_ke" if result.ke[0] is not None:
            return [round(result.ke[0], 6)]
        case "debt":
            return [round(debt, 2) for debt in result.debt]
        case "leverage" if result.firm_value[0] > max(result.debt[0], 0):
            return [round(result.debt[0] / result.firm_value[0], 2)] * len(result.debt)
        case "ebit":
            return [None, *ebit_without_investment(last.inputs.fcf, last.inputs.tax)[:, 0].round(2).tolist()]
        case "terminal.value":
            return [round(result.unlevered_value[-1], 2)]
        case "labels":
            return [str(date) for date in range(len(result.debt))]
    return None
