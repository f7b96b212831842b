"""A case of Your firm, edited without a page."""

from tests.support.pages import page_named
from valuation.web.forms.case import Case

PAGE = page_named("your_firm")
FORM = PAGE.form


def edited(case, *edits):
    """Each edit is a key and its cell. Text for a box goes through the field, as if it were typed."""
    for key, cell in edits:
        case.evaluate()
        spec = FORM.fields[key]
        if isinstance(cell, str) and spec.kind != "choice":
            cell, _ = spec.reading(cell, ".", FORM.scale(case.draft, key))
        case.set(key, cell)
    case.evaluate()
    return case


def firm_case(document, *edits):
    return edited(Case("your_firm", FORM, document, PAGE.evaluate), *edits)


def worth(case):
    assert not case.problems
    return case.last_outcome.result.firm_value[0]
