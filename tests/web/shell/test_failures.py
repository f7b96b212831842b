"""A fault of ours, wherever it strikes, shows no traceback and costs the visitor nothing."""

import builtins

import pytest

from tests.support.pages import FAILURES, headline, link_of, open_page, open_section, type_in, words
from valuation.files import links
from valuation.web import internals


def broken(*_given, **_named):
    raise ZeroDivisionError("a private detail")


@pytest.mark.parametrize(
    "place",
    [
        "valuation.model.result.solve",
        "valuation.web.firm.headlines.verdicts",
        "valuation.web.firm.results.firm_working",
        "valuation.web.firm.form.FirmForm.edited",
    ],
)
def test_a_fault_is_logged_and_the_case_is_kept(monkeypatch, place):
    app = open_section(open_page("ke_as_shield_risk"), "ke_as_shield_risk", "working")
    with monkeypatch.context() as patch:
        patch.setattr(place, broken)
        app.text_input("ku").set_value("12").run()
    caught, FAILURES.caught = FAILURES.caught, []
    assert {type(error) for error in caught} == {ZeroDivisionError}
    assert not app.exception
    assert "through a fault of ours" in words(app)
    assert "private detail" not in words(app)
    assert links.decode(link_of(app))["ku"] == 0.12
    assert headline(type_in(app, ku="10"))["Firm value"] == "10.3273"


def test_uploads_still_work_without_starlettes_parser(monkeypatch, caplog):
    real = builtins.__import__

    def without_starlette(name, *rest):
        if name.startswith("starlette"):
            raise ImportError(name)
        return real(name, *rest)

    monkeypatch.setattr(builtins, "__import__", without_starlette)
    internals.keep_uploads_in_memory(1)
    assert "temporary file" in caplog.text
