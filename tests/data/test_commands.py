"""Names and data in each command."""

import csv
import json

import pytest
from command_line import csp, spawn
from with_data import STAFF

import csp_cli
from csp_cli import ModelError, Source

MODEL = """data staff = "staff.csv" key name
enum room = {lab, "Main hall"}
let budget = 30
domain at[staff] in room
domain boss in staff
bool on[staff, 1..2]
let cost = sum(p.wage * on[p, 1] for p in staff)
hall: forall p in staff where p.senior: at[p] = "Main hall"
at[boss] = lab; cost <= budget; on[boss, 2]
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    (folder := tmp_path / "plan").mkdir()
    (folder / "staff.csv").write_text(STAFF, encoding="utf-8")
    (folder / "m.csp").write_text(MODEL, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return "plan/m.csp"


def test_machine_formats_have_names_only_when_asked(model):
    def lines(*flags):
        return csp("solve", model, *flags).out.splitlines()

    assert lines()[:2] == ['at = ["Main hall", lab, "Main hall"]', 'boss = "Bo Li"']
    assert lines("--names")[:2] == ['at[Ann] = "Main hall"', "at[Bo Li] = lab"]
    assert lines("--format=csv")[0].startswith('at[1],at[2],at[3],boss,"on[1,1]"')
    assert lines("--format=csv", "--names")[0].startswith(
        'at[Ann],at[Bo Li],at[Zoë],boss,"on[Ann,1]"'
    )
    assert json.loads(lines("--format=jsonl")[0])["on"][1][1] is True
    assert json.loads(lines("--format=jsonl", "--names")[0])["on"]["Bo Li"][1] is True
    assert csp("filter", model, "--format=json").json["domains"]["at[1]"] == ["Main hall"]


def test_people_always_read_names(model, tmp_path):
    assert "on[Bo Li, 2]" in csp("filter", model, "--format=rich").out
    assert "on[Bo Li, 2]" in csp("compare", model, "--format=rich", "--level=ac").out
    assert "Bo Li" in csp("solve", model, "--format=rich", "-n2").out
    assert "at[Zoë] ≠ lab" in csp("trace", model).out
    assert '"name":"on[Bo Li, 2]"' in csp("trace", model, "--html", "-").out
    assert "(p = Ann)" in csp("explain", model, "--why", 'boss != "Ann"').out
    (tmp_path / "s.json").write_text('{"on": {"Ann": [2, 0]}}')
    assert "on[Ann, 1] = 2 is outside" in csp("check", model, "--solution", "s.json").out


AWKWARD = [
    "3",
    "1",
    "=1+1",
    "Li, Bo",
    '12" pipe',
    "#1",
    "a]b",
    "O'Neil",
    "-x",
    "%",
    "true",
    "007",
    "2027-03-15",
]


@pytest.mark.parametrize("names", [[], ["--names"]])
@pytest.mark.parametrize("form", ["plain", "json", "jsonl", "csv"])
def test_check_reads_back_any_name(tmp_path, form, names):
    with (tmp_path / "t.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["id"], *zip(AWKWARD)])
    (model := tmp_path / "m.csp").write_text(
        'data t = "t.csv" key id; domain who, next[t] in t; bool on[0..1, t]; let last = max(next)\n'
        "forall p in t: next[p] = p and on[0, p] = (p = min(t)) and not on[1, p]; show who, next, on, last"
    )
    printed = csp("solve", model, "--all", "--format", form, *names).out
    assert "\n=" not in printed
    assert ",=" not in printed.replace(",=1+1]", "")
    (solution := tmp_path / "s.txt").write_text(printed)
    checked = csp("check", model, "--solution", solution, "--complete", "--format=json")
    assert checked.err == ""
    assert (checked.json["status"], checked.json["checked"]) == ("valid", len(AWKWARD))


@pytest.mark.parametrize("written", ["x[1] = 0", "x[1]\n0\n", "j = 9", '{"x": {"4": 0}}'])
def test_check_takes_no_number_for_a_place_among_ids(tmp_path, written):
    (tmp_path / "t.csv").write_text("id\n3\n1\n2\n")
    (model := tmp_path / "m.csp").write_text('data t = "t.csv" key id; domain j in t; bool x[t]')
    (solution := tmp_path / "s.txt").write_text(written)
    assert csp("check", model, "--solution", solution).status == 2


def test_a_narrowed_model_runs_anywhere_with_the_data_that_it_had(model, tmp_path):
    (tmp_path / "other.tsv").write_text("name\twage\tsenior\n7\t40\tno\n5\t1\tyes\n")
    flags = "--data", "staff=other.tsv", "-D", "budget=20"
    (tmp_path / "far").mkdir()
    narrowed = csp("filter", model, "--format=csp", *flags).out
    (tmp_path / "far/n.csp").write_text(narrowed)
    assert 'on["7",1] = 0' in narrowed
    assert csp("solve", "far/n.csp", "--all", "--names").out.count("boss") == 4
    assert csp("solve", model, "--count", *flags).out == "4\n"


def test_the_shell_and_its_save(model, tmp_path):
    (tmp_path / "far").mkdir()
    (tmp_path / "off.csv").write_text("name\nAnn\n")
    script = 'data off = "off.csv"\nadd forall r in off: on[r.name, 1]\ndomains on["Ann", 1]\nsave far/m.csp\n'
    outcome = spawn("shell", model, "--names", stdin=script)
    assert (outcome.err, outcome.out.count("on[Ann,1] in")) == ("", 2)
    assert '"../plan/staff.csv" key name' in (tmp_path / "far/m.csp").read_text()
    assert csp("solve", "far/m.csp", "--count").out == "12\n"


def test_a_session_can_take_up_names_late():
    session = csp_cli.open_session(
        Source("m", "enum e = {p, q}; domain x[e] in e; let f(i) = x[i]")
    )
    session.add('f("q") = "p"')
    assert list(session.domains().domains["x[2]"]) == [1]


def test_workers_need_no_file(model, tmp_path):
    loaded = csp_cli.load(model, names=True)
    (tmp_path / "plan/staff.csv").unlink()
    alone, shared = (csp_cli.solve(loaded, limit=None, jobs=n).solutions for n in (1, 2))
    assert sorted(map(str, alone)) == sorted(map(str, shared))


def test_text_reads_no_file_unless_it_has_a_folder(model):
    with pytest.raises(ModelError, match="reads no file"):
        csp_cli.load(Source(model, MODEL))
    assert csp_cli.load(Source("m", MODEL), folder="plan").variables
    assert spawn("solve", stdin=MODEL.replace("staff.csv", "plan/staff.csv")).status == 0


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ('data t = "https://example.invalid/t.csv"', "not from a URL"),
        ('data t = "m.csp"', "is not a .csv, .tsv, .xlsx or .json file"),
        ('data t = "staf.csv"', "did you mean 'staff.csv'?"),
        ('data t = "staff.csv" sheet "A"', "only an .xlsx workbook has sheets"),
        ('data t = "staff.csv" key nom', "has no column 'nom'"),
        ("data t = staff.csv", 'data staff = "plan.xlsx" sheet "Staff" key name'),
    ],
)
def test_files_that_are_not_read(model, tmp_path, statement, said):
    (tmp_path / model).write_text(statement)
    outcome = csp("solve", model)
    assert outcome.status == 2
    assert said in outcome.err


def test_data_for_a_table_that_there_is_not(model):
    assert "did you mean 'staff'?" in csp("solve", model, "--data", "staf=x.csv").err


def test_a_file_of_constants(model, tmp_path):
    (tmp_path / "more.csp").write_text("on[first, 1]; forall k in ks: on[k, 2]")
    (tmp_path / "c.json").write_text(
        '{"budget": 12.5,\n "first": "Ann", "ks": [1, 3],\n "budgit": 1}'
    )
    outcome = csp("solve", model, "more.csp", "c.json", "--count")
    assert outcome.out == "1\n"
    assert "c.json:3:2: warning: the model never uses 'budgit'" in outcome.err
    assert csp("solve", model, "more.csp", "c.json", "--count", "-D", "budget=99").out == "4\n"
    (tmp_path / "n.csp").write_text(csp("filter", model, "more.csp", "c.json", "--format=csp").out)
    assert csp("solve", "n.csp", "--count").out == "1\n"


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ('{"boss": "Ann"}', "is a variable"),
        ('{"budget": null}', "c.json:1:12: error"),
        ('{"budget": 1, "budget": 2}', "given twice"),
        ('{"budget": 1} x', "not valid JSON"),
    ],
)
def test_constants_that_are_refused(model, tmp_path, written, said):
    (tmp_path / "c.json").write_text(written)
    assert said in csp("solve", model, "c.json").err


@pytest.mark.parametrize("command", [["trace"], ["explain", "--steps"]])
def test_a_page_is_never_written_over_the_data(command, tmp_path):
    (table := tmp_path / "t.csv").write_text("n\n1\n")
    (model := tmp_path / "m.csp").write_text('data t = "t.csv"; domain x in 0..1; x = t.n[1]')
    outcome = csp(*command, model, "--html", table)
    assert (outcome.status, table.read_text()) == (2, "n\n1\n")
