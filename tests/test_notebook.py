"""The public API, and the examples that the docs give of it."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import valuation
from tests.support.scenarios import firm, random_real_firm, tax_system, valid_scenarios
from valuation import InputError, Scenario, value
from valuation.analysis.simulation import Spreads, simulate
from valuation.model.result import appraise

ROOT = Path(__file__).parents[1]
GORDON = Scenario(fcf=[10], ku=0.08, terminal={"growth": 0.04})


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.filterwarnings("ignore:investment:UserWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/notebook.md"])
def test_the_examples_print_what_their_comments_say(page, capsys):
    """A comment may go on after a comma."""
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))
    exec(compile(ast.parse(code), page, "exec"), {})
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised
    for printed, comment in zip(capsys.readouterr().out.splitlines(), promised, strict=True):
        assert comment == printed or comment.startswith(f"{printed}, ")


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/notebook.md").read_text(encoding="utf-8")
    for name in valuation.__all__:
        assert (callable(getattr(valuation, name)), name in dir(valuation), f"`{name}`" in page) == (
            True,
        ) * 3
    assert not hasattr(valuation, "plot")


def test_importing_the_package_loads_no_heavy_library():
    code = (
        "import sys, valuation; print(*{'pandas', 'openpyxl', 'xlsxwriter', 'streamlit'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True).stdout.split()
        == []
    )


def test_any_scenario_survives_its_file_and_its_link():
    for scenario in (*valid_scenarios(8, 20, random_real_firm), Scenario(**tax_system())):
        valuation.save(scenario, "case.json")
        address = valuation.link(scenario, "https://example.org/lab/")
        assert valuation.load(Path("case.json")) == valuation.load(address) == scenario
        page = re.fullmatch(r"https://example\.org/lab/(\w+)\?case=.*", address)[1]
        assert (ROOT / "pages" / f"{page}.py").exists()


def test_the_workbook_holds_the_value():
    valuation.write_workbook(GORDON, "out.xlsx")
    cells = [
        cell
        for sheet in openpyxl.load_workbook("out.xlsx", data_only=True)
        for row in sheet.values
        for cell in row
    ]
    assert pytest.approx(250) in cells


def test_what_a_forecast_leaves_out_is_said():
    Path("f.csv").write_text("Year,1,2,Terminal\nFCF,110,121,1210\n")
    with pytest.warns(UserWarning) as said:
        assert set(valuation.read_forecast("f.csv")) == {"fcf", "labels"}
    assert any(str(each.message).startswith("terminal.value") for each in said)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_quarters_are_not_read_as_years():
    Path("f.csv").write_text("Period,Q1 2027,Q2 2027,Q3 2027,Q4 2027\nFCF,0,0,0,110\n")
    assert value(Scenario(**valuation.read_forecast("f.csv"), ku=0.1)).firm_value[0] == pytest.approx(100)


def test_theories_are_single_valuations():
    scenario = Scenario(**firm(risk_free=0.04, debt=150))
    table = valuation.compare_theories(scenario)
    assert "there is no Ke" in table.loc["ke", "problem"]
    for theory, worth in table["firm_value"].drop("ke").items():
        assert worth == value(scenario.replace(debt_shield_rate=theory)).firm_value[0]


def test_a_grid_has_its_drivers_on_the_right_axes():
    table = valuation.sensitivity(GORDON, ("growth", [0.02, 0.09]), ("ku", [0.07, 0.12, 0.14]))
    assert table.loc[0.02].tolist() == pytest.approx([10 / 0.05, 10 / 0.1, 10 / 0.12])
    assert list(table.attrs["problems"]) == [(0.09, 0.07)]


def test_a_simulation_has_the_apps_draws():
    draws = valuation.simulate(GORDON, draws=9000, seed=4, growth=0.02)
    good, run = (
        draws[draws["problem"].isna()],
        simulate(appraise(GORDON), "firm_value", Spreads(growth=0.02), 9000, 4),
    )
    assert good["firm_value"].tolist() == pytest.approx((10 / (0.08 - good["growth"])).tolist())
    assert (len(good), good["firm_value"].mean()) == (run.answered, pytest.approx(run.mean))
    assert len(good) < len(draws) == 9000


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: valuation.sensitivity(GORDON, "margin", "ku"), "down"),
        (lambda: valuation.sensitivity(GORDON, "ku", "ku"), "across"),
        (lambda: valuation.sensitivity(GORDON, "ku", ("growth", [])), "across"),
        (lambda: valuation.sensitivity(GORDON, "ku", "growth", "per_share"), "figure"),
        (lambda: valuation.simulate(GORDON, margin=0.1), "margin"),
        (lambda: valuation.simulate(GORDON, ku=-0.1), "ku"),
        (lambda: valuation.simulate(GORDON, ku=0.1, seed=1.5), "seed"),
        (lambda: valuation.simulate(GORDON), ""),
        (lambda: valuation.compare_theories(Scenario(**tax_system())), "kind"),
        (lambda: valuation.write_workbook(GORDON, "out.xlsx", "fr"), "language"),
        (lambda: valuation.load("http://localhost:8501/your_firm"), ""),
        (lambda: valuation.load(valuation.link(GORDON) + "&drag=0.1"), ""),
    ],
)
def test_refusals(call, field):
    with pytest.raises(InputError) as caught:
        call()
    assert caught.value.problems[0].field == field


def test_a_result_reads_well_and_keeps_users_text_as_text():
    result = value(Scenario(**firm(debt=150, name="<script>A & B", labels=["<b>", "a", "b", "c"])))
    html, lines = result._repr_html_(), [" ".join(line.split()) for line in str(result).splitlines()]
    assert ("&lt;script&gt;A &amp; B" in html, "<script>" in html, "<b>" in html) == (True, False, False)
    assert "Free cash flow, FCF 100.00 110.00 120.00" in lines
    assert any(line.startswith("Warning: Equity is zero") for line in lines)
    assert "1,395.29" in value(Scenario(**tax_system()))._repr_html_()
    assert max(map(len, str(value(GORDON.replace(fcf=[10] * 600))).splitlines())) < 160


def test_the_documented_scenario_files_are_valued_without_a_warning():
    files = re.findall(
        r"```json\n(.*?)```", (ROOT / "docs/formats.md").read_text(encoding="utf-8"), re.DOTALL
    )
    assert [value(Scenario(**json.loads(text))).warnings for text in files] == [(), ()]
