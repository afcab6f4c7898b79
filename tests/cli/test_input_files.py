"""Files as people save them, and files given by mistake."""

import io
import sys

import pytest
from command_line import Outcome, csp

import csp_cli
from csp_cli.cli import fzn, inputs

MODEL = "enum c = {red, blü}; domain größe, g[1..2, 0..0] in -1..0; domain w in c\n"
FLAT = """% café
int: n = 1;
var 1..3: solver :: output_var;
var bool: b;
array [1..2] of var bool: f :: output_array([0..1, 1..1]) = [b, true];
constraint int_lt(n, solver);
solve :: int_search([solver], input_order, indomain_max, complete) satisfy; % end
"""
MINIZINC = "int: n = 3;\nvar 1..n: x;\nconstraint x > 1;\nsolve satisfy;\n"
SAVED = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-32")
    },
    "Windows": lambda text: text.replace("\n", "\r\n").replace(" ", "\xa0").encode("cp1252"),
    "mixed line ends": lambda text: text.replace("\n", "\r", 1).encode(),
    "joined DOS files": lambda text: (text.replace("\n", "\n\ufeff") + "\x1a").encode(),
}


@pytest.fixture
def fzn_csp(capsys):
    return lambda *given: Outcome(fzn.run(list(map(str, given))), *capsys.readouterr())


@pytest.mark.parametrize("name", ["m.fzn", "<stdin>", "/dev/fd/63"])
@pytest.mark.parametrize("saved", SAVED)
def test_flatzinc_however_it_is_saved(saved, name):
    model = csp_cli.load(csp_cli.Source(name, SAVED[saved](FLAT)))
    assert [each["solver"] for each in csp_cli.solve(model, limit=None).solutions] == [3, 3, 2, 2]


@pytest.mark.parametrize("saved", SAVED)
def test_shell_commands_however_they_are_saved(saved, monkeypatch):
    data = SAVED[saved]("domain größe in 1..3\nadd größe > 2\ndomains größe\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
    outcome = csp("shell")
    assert (outcome.out.splitlines()[-2], outcome.err) == ("größe in {3}", "")


@pytest.mark.parametrize(
    "text", ["int: x = 3;\ndomain x in 3..3", "domain x in 3..3 # solve satisfy;"]
)
def test_a_model_is_not_taken_for_flatzinc(text):
    model = csp_cli.load(csp_cli.Source("<stdin>", text.encode()))
    assert csp_cli.solve(model).solutions == [{"x": 3}]


def test_flatzinc_has_its_own_limit_on_a_stream(write, monkeypatch):
    for module in ("base.files", "cli.inputs"):
        monkeypatch.setattr(f"csp_cli.{module}.MAX_FILE_BYTES", 1000)
    path = write(FLAT + "% padding\n" * 20_000, "long")
    monkeypatch.setattr(inputs, "_is_pipe", lambda _: True)
    assert csp("solve", path, "--count").out == "4\n"
    assert "limit" in csp("solve", write(MODEL + "#" * 2000, "long")).err


@pytest.mark.parametrize("format_name", ["plain", "json", "jsonl", "csv"])
@pytest.mark.parametrize(("text", "count"), [(MODEL + "real u in -1..1; 2u = -1", 16), (FLAT, 4)])
def test_check_reads_what_solve_writes(write, format_name, text, count):
    model = write(text, "m")
    solutions = write(csp("solve", model, "-n", 99, "--format", format_name).out, "s")
    assert (
        csp("check", model, "--solution", solutions).out == f"# valid: {count} solutions checked\n"
    )


def test_check_reads_what_fzn_csp_writes(write, fzn_csp):
    model = write(FLAT, "m.fzn")
    printed = fzn_csp("-a", "-s", model).out
    assert csp("check", model, "--solution", write(printed, "s")).out.startswith("# valid: 4 ")
    assert (
        csp("check", model, "--solution", write(printed.replace("true]", "false]"), "s")).status
        == 1
    )
    assert (
        "0..1, 1..1"
        in csp("check", model, "--solution", write(printed.replace("0..1", "1..2"), "s")).err
    )


@pytest.mark.parametrize("separator", [",", ";", "\t", ", "])
def test_csv_from_a_spreadsheet(write, separator):
    rows = 'größe|" g[2,0] "|w|\r\n−1|0|blü|\r\n|||\r\n|7|red|\r\n'.replace("|", separator)
    found = csp("check", write(MODEL), "--solution", write(rows, "s"), "--format", "json").json
    assert found["checked"] == 2
    assert [(each["solution"], each["message"]) for each in found["faults"]] == [
        (2, "g[2,0] = 7 is outside its domain")
    ]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("m.mzn", MINIZINC, "looks like a MiniZinc model"),
        ("m", MINIZINC, "looks like a MiniZinc model"),
        ("m.dzn", "n = 3;", "looks like MiniZinc data"),
        ("m.fzn", "", "is empty"),
        ("m.fzn", "\x7fELF\2\1\0", "binary"),
        ("m.fzn", MODEL, "ends in .csp"),
        ("s", "x = 1\ny = 2\n", "csp check MODEL --solution"),
        ("s", '{"x": 1}', "csp check MODEL --solution"),
        ("s", "x,y\n1,2\n", "csp check MODEL --solution"),
    ],
)
def test_wrong_file_as_the_model(write, fzn_csp, name, text, words):
    for outcome in (csp("solve", write(text, name)), fzn_csp(write(text, name))):
        assert outcome.status == 2
        assert words in outcome.err


def test_minizinc_data_is_not_read_as_constraints(write):
    assert "MiniZinc data" in csp("solve", write("let n = 8"), write("n = 3;", "d.dzn")).err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve --format rich", "a table"),
        ("solve --count", "only a number"),
        ("solve --count --format json", "only a number"),
        ("filter", "the domains"),
        ("filter --format json", "the domains"),
        ("filter --format csv", "the domains"),
        ("filter --format csp", "looks like a .csp model"),
    ],
)
def test_wrong_output_as_the_solution(write, command, words):
    printed = write(csp(*command.split(), write(MODEL)).out, "s")
    assert words in csp("check", write(MODEL), "--solution", printed).err


def test_a_fraction_in_a_global(write):
    error = csp("solve", write("domain x[1..2] in 0..3; disjunctive(x, [0.5, 1])")).err
    assert "'[0.5, 1]' has the value 1/2" in error
    assert "smaller unit" in error


@pytest.mark.parametrize(
    ("form", "depth"),
    [("abs(@ - y)", 49), ("a[@]", 98), ("(if x = 1 then @ else y)", 97), ("(@ = y)", 98)],
)
def test_the_deepest_expression_in_every_command(write, form, depth):
    term = "x"
    for _ in range(depth):
        term = form.replace("@", term)
    model = write(f"domain x, y, a[0..1] in 0..1\n{term} >= 0")
    for command in ("solve", "compare", "filter --format csp", "trace", "trace --html -"):
        assert csp(*command.split(), model).status == 0
    assert csp("explain", model).status == 1
    assert csp("check", model, "--solution", write("x = 1", "s")).status == 0
