"""Reading FlatZinc, the other commands on it, and the `fzn-csp` protocol."""

import re
from itertools import product
from pathlib import Path

import pytest
from command_line import Outcome, csp, spawn

import csp_cli
from csp_cli.cli import fzn
from csp_cli.model.evaluator import holds

MODEL = Path(__file__).with_name("sample.fzn").read_text(encoding="utf-8")


@pytest.fixture
def run(tmp_path, capsys):
    def ran(text, *flags):
        (tmp_path / "m.fzn").write_text(text)
        status = fzn.run([*flags, str(tmp_path / "m.fzn")])
        return Outcome(status, *capsys.readouterr())

    return ran


def test_output(run):
    assert run(MODEL).out == (
        "x = 5;\nalias = 6;\ng = array2d(0..1, 1..2, [5, 6, 3, 6]);\n"
        "flags = array1d(1..2, [false, true]);\nnone = array1d(1..0, []);\n----------\n"
    )
    assert re.findall(r"x = \d|=====", run(MODEL, "-a").out)[:4] == [
        "x = 5",
        "x = 3",
        "x = 1",
        "=====",
    ]
    assert "=====" not in run(MODEL, "-n", "2").out
    assert re.search(
        r"nodes=\d+\n(.*\n)*%%%mzn-stat-end\n$", run(MODEL, "-s", "-f", "-p", "1", "-r", "3").out
    )


def test_optimisation(run):
    text = MODEL.replace("satisfy", "minimize x")
    assert re.findall(r"x = \d|==========", run(text).out) == ["x = 1", "=========="]
    steps = re.findall(r"x = (\d)", run(text, "-i", "--search", "dfs").out)
    assert steps == ["5", "3", "1"]


@pytest.mark.parametrize(
    ("choices", "first"),
    [
        ("input_order, indomain_min", (1, 2)),
        ("first_fail, indomain_max", (7, 4)),
        ("largest, indomain_reverse_split", (9, 2)),
        ("input_order, indomain_median", (3, 3)),
        ("input_order, indomain_middle", (4, 3)),
        ("input_order, outdomain_min", (9, 2)),
    ],
)
def test_search_annotations(choices, first):
    text = f"""var {{1, 2, 3, 4, 7, 9}}: a :: output_var; var 2..4: b :: output_var;
    constraint int_lin_le([1, 1], [a, b], 11);
    solve :: int_search([a, b], {choices}, complete) satisfy;"""
    [solution] = csp_cli.solve(csp_cli.load(csp_cli.Source("m.fzn", text))).solutions
    assert tuple(solution.values()) == first


@pytest.mark.parametrize(
    ("choice", "first"), [("indomain_min", 1), ("indomain_max", 3), ("outdomain_min", 3)]
)
def test_an_annotation_keeps_its_order_in_a_vast_domain_without_walking_it(choice, first):
    text = f"""var int: a :: output_var; var bool: p; var bool: q;
    constraint int_eq_reif(a, {10**12}, p); constraint int_eq_reif(a, {3 * 10**12}, q);
    constraint bool_clause([p, q], []);
    solve :: int_search([a], input_order, {choice}, complete) satisfy;"""
    result = csp_cli.solve(csp_cli.load(csp_cli.Source("m.fzn", text)), search="dfs")
    assert result.solutions == [{"a": first * 10**12}]


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ("var float: f; constraint float_sqrt(f, f);", "'float_sqrt' is not supported"),
        ("var float: f; constraint float_times(f, f, f);", "must be linear"),
        ("var float: f; constraint int_le(x, f);", "argument 2"),
        ("var 0.0..1e999: f;", "too large"),
        ("var set of 1..3: s;", "set variables"),
        ("constraint gecode_circuit([x]);", "unknown predicate 'gecode_circuit'"),
        ("constraint int_eq(x);", "takes 2 arguments"),
        ("constraint int_eq(x, [1]);", "argument 2"),
        ("constraint int_eq(x, z);", "unknown name 'z'"),
        ("constraint int_lin_eq([1], [x, x], 1);", "coefficient"),
        ("var 1..2: x;", "already declared"),
        ("array [1..2] of int: a = [1];", "2 items"),
        ("array [1..2] of int: a :: output_array([{1, 5}]) = [1, 1];", "a range"),
        (f"array [1..1] of int: a :: output_array([{'1..1,' * 101}]) = [1];", "100 dimensions"),
        (f"array [1..0] of int: a :: output_array([1..{10**20}, 1..0]) = [];", "2,000,000"),
        (f"var 1..2: y :: {'a([' * 5000};", "nested deeper"),
        ("domain y in 1..3", "expected a declaration"),
    ],
)
def test_refusals(run, item, message):
    outcome = run(f"var 1..3: x;\n{item}\nsolve satisfy;")
    assert (outcome.status, outcome.out) == (2, "=====ERROR=====\n")
    assert re.search(rf"m\.fzn:2:\d+: error: .*{re.escape(message)}", outcome.err)


def test_a_circuit_of_one_node_is_unsatisfiable(run):
    assert "UNSATISFIABLE" in run("var 1..1: x; constraint csp_circuit([x], 1); solve satisfy;").out


def test_the_other_commands(tmp_path):
    (path := tmp_path / "m.fzn").write_text(MODEL)
    assert csp("solve", path, "--count").out == "3\n"
    assert csp("filter", path, "--format", "json").json["domains"]["g[0,2]"] == [
        [2, 2],
        [4, 4],
        [6, 6],
    ]
    assert csp("compare", path).status == 0
    why = csp("explain", path, "--why", "g[0, 2] != 3", "--format", "json").json
    assert {14, 15} <= {each["line"] for each in why["constraints"]}
    (tmp_path / "s").write_text(csp("solve", path).out)
    assert "flags = [false, true]" in (tmp_path / "s").read_text()
    assert csp("check", path, "--solution", tmp_path / "s").status == 0
    assert spawn("solve", "--count", stdin=MODEL).out == "3\n"


def test_many_names_that_begin_alike_stay_apart():
    count = 3000
    lines = [f"var {at}..{at}: x{at};" for at in range(count)]
    every = ",".join(f"x{at}" for at in range(count))
    lines.append(f"array [1..{count}] of var int: x :: output_array([1..{count}]) = [{every}];")
    model = csp_cli.load(csp_cli.Source("m.fzn", "\n".join([*lines, "solve satisfy;"])))
    assert csp_cli.solve(model).solutions == [{"x": list(range(count))}]


def test_the_bound_on_a_var_int_is_not_called_an_optimum(tmp_path, capsys):
    file = tmp_path / "m.fzn"
    file.write_text("var int: x :: output_var;\nsolve maximize x;\n")
    assert fzn.run([str(file)]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == "=====UNBOUNDED====="


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("declaration", "sense", "status", "objective"),
    [
        ("var int: x;", "maximize", "sat", 10**15),
        ("var int: x;", "minimize", "sat", -(10**15)),
        (f"var {-(10**15)}..{10**15}: x;", "maximize", "optimal", 10**15),
        (f"var int: x; constraint int_le({10**15}, x);", "minimize", "optimal", 10**15),
        ("var int: x; constraint int_le(x, 7);", "maximize", "optimal", 7),
    ],
)
def test_only_a_bound_of_the_model_makes_an_optimum(declaration, sense, status, objective, jobs):
    model = csp_cli.load(csp_cli.Source("m.fzn", f"{declaration}\nsolve {sense} x;\n"))
    result = csp_cli.solve(model, jobs=jobs)
    assert (result.status, result.objective) == (status, objective)
    assert result.may_be_unbounded == (status == "sat")


@pytest.mark.parametrize("name", ["rich", "plain", "json", "jsonl", "csv"])
def test_every_format_says_that_an_objective_may_be_unbounded(name, tmp_path):
    file = tmp_path / "m.fzn"
    file.write_text("var int: x :: output_var;\nsolve maximize x;\n")
    status, out, err = csp("solve", file, "--format", name)
    assert status == 0
    assert "unbounded" in out + err
    assert "optimal" not in out + err


def test_packed_constraints_become_objects_only_when_asked_for():
    text = """var 0..3: x :: output_var; var 0..3: y :: output_var; var bool: b :: output_var;
    constraint int_lin_lt_reif([2, -1, 1], [x, y, 5], 6, b);
    constraint int_times(x, y, 2);
    constraint bool_clause([b], []);
    solve satisfy;"""
    model = csp_cli.load(csp_cli.Source("m.fzn", text))
    assert csp_cli.solve(model, limit=None).solutions == [{"x": 1, "y": 2, "b": True}]
    assert model.unpacked_numbers() == [1]
    assert model.constraints[0] is model.constraints[0]
    assert [each.location.line for each in model.constraints] == [2, 3, 4]
    assert [each.name for each in model.declarations] == ["x", "y", "b"]
    for values in product(range(4), range(4), range(2)):
        broken = [n for n in (0, 2) if not holds(model.constraints[n].condition, values)]
        assert model.packed.first_broken(values) == min(broken, default=None)
