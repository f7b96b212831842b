"""The form of a firm: which inputs are in use, and what a newly chosen one starts with."""

import re
from collections.abc import Sequence
from typing import Any

from valuation.analysis.brazil import ebit_without_investment
from valuation.messages import Message
from valuation.result import Valuation
from valuation.scenario import Scenario
from valuation.web.firm.fields import MAY_VARY, STATED, SWITCHES, YEARS
from valuation.web.form import Document, Draft, Field, Form, Sheet

ALWAYS_COLUMNS = ("fcf", "labels", "debt", "ebit")
TERMINAL = {"none": [], "growth": ["terminal.growth", "terminal.fcf"], "value": ["terminal.value"]}


class FirmForm(Form):
    """Every firm page has the whole form, so none can drop part of a case that it is given."""

    def __init__(self, view: Sequence[Field] = ()) -> None:
        super().__init__("firm", Scenario, STATED, [YEARS], view)
        self.fields |= {switch.key: switch for switch in SWITCHES}

    def active(self, draft: Draft) -> list[str]:
        keys = [
            "name",
            "currency",
            "fcf",
            draft["financing"],
            draft["known"],
            "kd",
            "tax_rate",
            "debt_shield_rate",
        ]
        keys += [
            key for key in self.stated if key.startswith("equity_interest.") and draft["has_equity_interest"]
        ]
        keys += ["ebit"] * draft["has_ebit"] + [key for key in self.stated if key.startswith("tax_rules.")]
        keys += [*TERMINAL[draft["ending"]], "investment", "cash", "shares"] + ["labels"] * draft[
            "has_labels"
        ]
        return [f"{key}[]" if key in ALWAYS_COLUMNS or key in draft["by_year"] else key for key in keys]

    def infer(self, draft: Draft, document: Document) -> None:
        rows, terminal = YEARS.rows(draft), document.get("terminal")
        draft["financing"] = "leverage" if "leverage" in document else "debt"
        draft["known"] = "first_year_ke" if "first_year_ke" in document else "ku"
        draft["ending"] = (
            "none" if not isinstance(terminal, dict) else "value" if "value" in terminal else "growth"
        )
        for key in ("ebit", "equity_interest", "labels"):
            draft[f"has_{key}"] = key in document
        draft["by_year"] = [key for key in MAY_VARY if f"{key}[]" in draft]
        if draft["ebit"] is not None:
            draft["ebit[]"] = [None] + [draft["ebit"]] * (rows - 1)
        if draft["debt"] is not None:
            draft["debt[]"] = [draft["debt"]] * (rows - (not terminal))
        for key in YEARS.columns:
            if not self.fields[key].skip and len(draft.get(f"{key}[]", ())) == rows - 1:
                draft[f"{key}[]"].append(0.0)

    def edited(self, draft: Draft, key: str, last: Valuation | None) -> Message | None:
        """An input that has just come into use starts from the present case, so the value does not jump."""
        if self.fields[key] not in SWITCHES:
            return super().edited(draft, key, last)
        notice, rows = None, YEARS.rows(draft)
        for name in self.active(draft):
            spec = self.fields[name.removesuffix("[]")]
            if draft.get(name) is not None or spec.optional:
                continue
            starts = _starting_cells(spec.key, last) if last and last.scenario.years == rows - 1 else None
            if name == spec.key:
                column = draft.get(f"{name}[]")
                draft[name] = column[spec.skip] if column else starts[spec.skip] if starts else None
            elif draft[spec.key] is None and starts:
                draft[name] = starts
            else:
                draft[name] = [None] * spec.skip + [draft[spec.key]] * (rows - spec.skip)
            if name == "ebit[]" and starts:
                notice = Message("EBIT starts as FCF/(1−T), as if nothing were invested. Type your own.")
        return notice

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


class PerpetuityForm(FirmForm):
    """A firm's form that can also state a perpetuity in three numbers, keeping a finite case in reserve."""

    OWN = ("perpetual_fcf", "perpetual_debt", "perpetual_growth")
    SHARED = ("name", "currency", "ku", "kd", "tax_rate", "debt_shield_rate")

    def __init__(self, finite: Document, view: Sequence[Field]) -> None:
        super().__init__(view)
        self.finite = finite

    def _as_years(self, draft: Draft) -> Draft:
        """A perpetuity is one year with growth, and balances [X, X(1+g)]."""
        fcf, debt, growth = (draft[key] for key in self.OWN)
        later = (
            debt * (1 + growth) if isinstance(debt, int | float) and isinstance(growth, int | float) else debt
        )
        plain = {key: spec.default for key, spec in self.fields.items()} | {
            key: draft[key] for key in self.SHARED
        }
        return plain | {
            "years#": 1,
            "fcf[]": [None, fcf],
            "debt[]": [debt, later],
            "ending": "growth",
            "terminal.growth": growth,
        }

    def active(self, draft: Draft) -> list[str]:
        return [*self.OWN, *self.SHARED] if draft["shape"] == "perpetuity" else super().active(draft)

    def document(self, draft: Draft) -> Document:
        return super().document(self._as_years(draft) if draft["shape"] == "perpetuity" else draft)

    def draft(self, document: Document) -> Draft:
        draft = super().draft(document)
        own = (draft["fcf[]"][1], draft.get("debt[]", [None])[0], draft["terminal.growth"])
        short = draft | dict(zip(self.OWN, own, strict=True)) | {"shape": "perpetuity"}
        if self.document(short) != self.document(draft):
            return draft
        return super().draft(self.finite) | {
            key: short[key] for key in ("shape", *self.OWN, *self.SHARED, *self.view)
        }
