"""The paper's two cases in one form: a perpetuity, and a firm that ends."""

from collections.abc import Sequence

from valuation.messages import N_
from valuation.model.input_table import FIRM
from valuation.web.firm.form import FirmForm
from valuation.web.forms.field import Field
from valuation.web.forms.form import Document, Draft

PERPETUITY = (
    Field(
        "shape",
        "choice",
        N_("Horizon"),
        "years",
        options={"perpetuity": N_("For ever"), "years": N_("Year by year")},
    ),
    Field.of(FIRM["fcf"], key="perpetual_fcf", default=1.0, help=N_("The first year's free cash flow.")),
    Field.of(
        FIRM["debt"], key="perpetual_debt", default=2.0, help=N_("Today's debt. It grows with the firm.")
    ),
    Field.of(FIRM["terminal.growth"], key="perpetual_growth", default=0.0),
)


class PerpetuityForm(FirmForm):
    """A firm's form that can also state a perpetuity in three numbers, keeping a finite case in reserve."""

    OWN = ("perpetual_fcf", "perpetual_debt", "perpetual_growth")
    SHARED = ("name", "currency", "ku", "kd", "tax_rate", "debt_shield_rate")

    def __init__(self, finite: Document, view: Sequence[Field]) -> None:
        super().__init__(view)
        self.finite = finite
        self.fields |= {each.key: each for each in PERPETUITY}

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

    def dragged(self, draft: Draft, key: str) -> str:
        return "perpetual_debt" if draft["shape"] == "perpetuity" else super().dragged(draft, key)

    def field_for(self, draft: Draft, key: str) -> str:
        own = dict(zip(("fcf", "debt", "terminal.growth"), self.OWN, strict=True))
        return super().field_for(draft, own.get(key, key) if draft["shape"] == "perpetuity" else key)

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
