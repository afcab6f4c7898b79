"""`--output`: what it writes, and what `check` and `--start` make of that."""

import json
import shutil
import subprocess

import pytest
from command_line import EXAMPLES, csp
from openpyxl import load_workbook

import csp_cli
from csp_cli import Source
from csp_cli.report.charts import charts_of

AWKWARD = ["=1+1", "007", "<b>&", 'say "so", Zoë', "-x", "1/2", "TRUE", "a]b"]
SHAPES = {
    "singles": "domain x, y in -5..5; bool b; x = -3; y = 2; b",
    "columns": "domain x[0..2], y[0..2] in 1..9; forall i in 0..2: x[i] = i + 1 and y[i] = 9 - i",
    "grid": "bool x[1..2, 1..3]; forall i in 1..2, j in 1..3: x[i, j] <-> i = j",
    "cube": "domain x[1..2, 1..2, 1..2] in 0..9\n"
    "forall i, j, k in 1..2: x[i, j, k] = 4 * i + 2 * j + k - 7",
    "wide numbers": "domain x[1..2] in 0..10^17; x[1] = 10^16 + 1; x[2] = 3",
    "reals": "real x[1..3] in 0..9; 3 * x[1] = 1; x[2] = 1.234; x[3] = 2",
    "names": 'data t = "t.json" key name; domain x[t] in t; forall p in t: x[p] = p',
    "a grid of names": 'data t = "t.json" key name; domain x[t, t] in t\n'
    "forall p, q in t: x[p, q] = q",
}


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "t.json").write_text(json.dumps([{"name": each} for each in AWKWARD]))
        (tmp_path / "m.csp").write_text(text)
        return tmp_path / "m.csp"

    return write


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_plan_is_read_back_whole(model, shape, suffix):
    """Each model has one solution, so a valid plan is the same plan."""
    path = model(SHAPES[shape])
    assert csp("solve", path, "--output", path.with_suffix(suffix)).status == 0
    checked = csp("check", path, "--solution", path.with_suffix(suffix), "--format", "json")
    assert (checked.status, checked.err, checked.json["status"]) == (0, "", "valid")


def test_text_stays_text(model, tmp_path):
    path = model(SHAPES["a grid of names"])
    for suffix in ".xlsx", ".csv", ".html":
        csp("solve", path, "--output", path.with_suffix(suffix))
    sheet = load_workbook(tmp_path / "m.xlsx")["x"]
    assert [cell.value for cell in sheet[2]][1:] == AWKWARD
    assert {cell.data_type for row in sheet for cell in row} == {"s"}
    assert sheet.freeze_panes == "B2"
    assert ",=1+1" not in (tmp_path / "m.csv").read_text("utf-8")
    assert "<b>" not in (tmp_path / "m.html").read_text("utf-8")


def test_with_no_solution_the_file_is_left_alone(model, tmp_path):
    (plan := tmp_path / "plan.xlsx").write_text("last week's")
    assert csp("solve", model("domain x in 1..2; x > 2"), "--output", plan).status == 1
    assert plan.read_text() == "last week's"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("plan.pdf", ".xlsx, .csv or .html"),
        ("no/plan.xlsx", "no/plan.xlsx"),
        ("t.csv", "the model reads"),
        ("plan.csv", "one table"),
    ],
)
def test_a_path_is_refused_before_the_search(model, tmp_path, name, words):
    (tmp_path / "t.csv").write_text("name\nAnn\n")
    path = model('data t = "t.csv" key name; bool x[t], y[1..2, 1..2]')
    outcome = csp("solve", path, "--output", tmp_path / name)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert (tmp_path / "t.csv").read_text() == "name\nAnn\n"


def test_from_a_spreadsheet_to_a_repair(tmp_path):
    csp("example", "ward-roster", "--to", tmp_path)
    path, plan = tmp_path / "ward-roster.csp", tmp_path / "plan.xlsx"
    assert csp("solve", path, "--output", plan).status == 0
    book = load_workbook(plan)
    name, cell, *_ = next(row for row in book["work"] if row[1].value == "night")
    cell.value = "off"
    book.save(plan)

    checked = csp("check", path, "--solution", plan)
    assert checked.status == 1
    assert "(d = Mon 1, s = night)" in checked.out
    assert "needs 1, has 0" in checked.out
    assert csp("solve", path, "--start", plan, "--output", plan).status == 0
    assert csp("check", path, "--solution", plan).out.endswith("objective = [1, 11066]\n")

    with path.open("a", encoding="utf-8") as file:
        file.write(f'leave: forall d in need where d <= 12: work["{name.value}", d] = off\n')
    assert csp("solve", path).status == 1
    explained, repaired = csp("explain", path).out, csp("repair", path).out
    assert f"(p = {name.value})" in explained
    assert "the domains allow" not in explained  # A sum of names' numbers would say nothing.
    assert f"(p = {name.value}): needs" in repaired
    assert "give up 1 constraint" in repaired


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_plan_saved_by_libreoffice_is_read_back(model, tmp_path):
    path = model(
        f"{SHAPES['a grid of names']}\nbool b[1..2, 1..2]; sum(b) = 4; real r in 0..1; 4 * r = 1"
    )
    csp("solve", path, "--output", tmp_path / "plan.xlsx")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", "saved", "plan.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    assert csp("check", path, "--solution", tmp_path / "saved/plan.xlsx").status == 0


def test_charts_come_from_the_globals():
    text = """
        domain s[1..3], x[1..2], y[1..2] in 0..9; domain next[1..3] in 1..3
        s[1] = 0; s[2] = 2; s[3] = 1; next[1] = 3; x[1] = 0; x[2] = 2; sum(y) = 0
        crew: cumulative(s, [2, 3, 2], [1, 2, 1], 3); circuit(next); diffn(x, y, [2, 1], [1, 4])
    """
    loaded = csp_cli.load(Source("m.csp", text))
    [lane], [tour], [packing] = charts_of(loaded, csp_cli.solve(loaded).assignment)
    assert lane.loads() == [(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 5, 2)]
    assert tour.stops == ["1", "3", "2", "1"]
    assert packing.frame()[:4] == (0, 0, 3, 4)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_each_page_fits_a_phone_and_asks_for_nothing(tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests = browser.new_page(viewport={"width": 390, "height": 800}), []
        page.on("request", lambda request: requests.append(request.url))
        pages = {each: tmp_path / f"{each.stem}.html" for each in EXAMPLES.glob("*/*.csp")}
        for path, plan in pages.items():
            loaded = csp_cli.load(path)
            assert csp_cli.write(loaded, csp_cli.solve(loaded), plan)
            page.goto(plan.as_uri())
            assert page.inner_text("h1") == path.stem
            assert page.evaluate("document.documentElement.scrollWidth") <= 390
            assert page.get_by_label("Gantt chart").count() == (path.stem == "workshop")
        assert requests == [each.as_uri() for each in pages.values()]
        browser.close()
