"""Through the real MiniZinc: our library must keep the solutions of its standard decompositions."""

import json
import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import pytest
from command_line import PATIENCE, csp

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")

CASES = Path(__file__).with_name("cases")
PRELUDE = """include "globals.mzn";
array[0..3] of var 0..3: x; array[2..4] of var 0..2: y; array[1..2] of var bool: b; var 0..3: z;
"""
CONSTRAINTS = [
    "all_different(x) /\\ alldifferent_except_0(y)",
    "circuit(x)",
    "circuit([z])",
    "subcircuit(x)",
    "inverse(y, array1d(0..2, [x[i] + 1 | i in 0..2]))",
    "cumulative([x[0], x[1], x[2]], [y[2], 2, 1], [1, y[3], 2], z)",
    "disjunctive([x[0], x[1], x[2]], array1d(y))",
    "disjunctive_strict([x[0], x[1], x[2]], array1d(y))",
    "lex_less(y, [z, z, 1, 0]) /\\ lex_lesseq(b, [z > 1, z = 1])",
    "lex_lesseq([z, z, 1, 0], y) /\\ lex_less(b, [z > 1, z = 1])",
    "regular(x, 2, 3, [|1, 2, 0|2, 0, 1|], 1, {1})",
    "global_cardinality(x, [0, 2, 3], array1d(y))",
    "global_cardinality_closed(x, [1, 2], [z, y[2]])",
    "global_cardinality(x, [0, 1], [1, 0], [2, 1])",
    "global_cardinality_closed(x, [0, 1], [1, 0], [3, 3])",
    "count(x, y[2], z)",
    "bin_packing(3, x, array1d(0..3, [2, 0, 1, 3]))",
    "bin_packing_capa(array1d(1..3, [3, 0, 4]), x, array1d(0..3, [2, 0, 1, 3]))",
    "bin_packing_load(y, x, array1d(0..3, [1, 0, 1, 2]))",
    "nvalue(z, x)",
    "value_precede(2, 0, x) /\\ value_precede(1, 1, y)",
    "value_precede_chain([3, 1, 2], x) /\\ value_precede_chain([1, 2], y)",
    "cumulative([if b[1] then x[0] else <> endif, x[1], <>], [y[2], 2, 1], [1, y[3], 2], z)",
    "disjunctive([if b[1] then x[0] else <> endif, x[1], <>], array1d(y))",
    "disjunctive_strict([if b[1] then x[0] else <> endif, x[1], z], array1d(y))",
    "table(y, array2d(1..2, 2..4, [0, 1, 2, 2, 2, 0])) /\\ table(b, [|true, false|])",
    "b[1] <-> all_different(y)",
    "b[1] -> table([z, x[0]], [|0, 1|2, 2|])",
    "b[1] \\/ count(x, 1, z)",
    "let { var set of 0..3: s } in card(s) = z /\\ forall(i in 0..3)(x[i] in s)",
    "max(x) - min(y) = z mod 3",
]


@pytest.fixture
def minizinc(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def run(text, solver, *flags):
        (tmp_path / "m.mzn").write_text(text)
        command = ["minizinc", "--solver", solver, *flags, tmp_path / "m.mzn"]
        return subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=PATIENCE
        ).stdout

    return run


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_library(minizinc, constraint):
    # What the constraint leaves out is fixed, to keep the lists short.
    unused = [name for name in "xybz" if not re.search(rf"\b{name}\b", constraint)]
    fixed = "".join(f"constraint {'z' if name == 'z' else f'sum({name})'} = 0;" for name in unused)
    text = f"{PRELUDE}constraint {constraint};{fixed}"
    ours = minizinc(text, csp("minizinc").out.strip(), "-a")
    theirs = minizinc(text, "org.gecode.gecode", "-G", "std", "-a")
    assert sorted(ours.split("----------\n")) == sorted(theirs.split("----------\n"))


def test_install_and_flags(minizinc):
    assert csp("minizinc", "--install").status == 0
    text = f"{PRELUDE}constraint circuit(x); solve maximize x[0] + z;"
    out = minizinc(text, "csp", "-f", "-s", "-i", "-r", "1", "--search", "learn")
    assert "objective=6" in out
    assert "==========" in out


def test_a_time_limit_keeps_the_best_solution(minizinc):
    text = """include "globals.mzn"; array[1..16] of var 0..999: m;
    constraint forall(i in 2..16)(m[i-1] < m[i]);
    constraint all_different([m[j] - m[i] | i, j in 1..16 where i < j]);
    solve :: int_search(m, input_order, indomain_min) minimize m[16];"""
    out = minizinc(text, csp("minizinc").out.strip(), "--solver-time-limit", "3000")
    assert out.endswith("----------\n")


@pytest.mark.parametrize("path", sorted(CASES.glob("*.mzn")), ids=lambda path: path.stem)
def test_cases(minizinc, path):
    """A line `%! must PATTERN` or `%! never PATTERN` says what the output holds."""
    text = path.read_text()
    out = minizinc(text, csp("minizinc").out.strip())
    assert "----------" in out
    for demand, pattern in re.findall(r"(?m)^%! (must|never) (.*)", text):
        assert bool(re.search(pattern, out)) == (demand == "must"), out


@pytest.mark.parametrize("spared", ["{}", "{0}", "{2}", "{1, 3}"])
def test_the_predicate_that_newer_minizinc_calls_for_exceptions(minizinc, spared):
    text = f"""include "fzn_alldifferent_except.mzn"; array[1..3] of var 0..3: x;
    constraint fzn_alldifferent_except(x, {spared});"""
    out = minizinc(text, csp("minizinc").out.strip(), "-a")
    repeats = set(map(int, re.findall(r"\d", spared)))
    expected = [
        list(x) for x in product(range(4), repeat=3) if {v for v in x if x.count(v) > 1} <= repeats
    ]
    assert sorted(map(json.loads, re.findall(r"\[.*\]", out))) == expected


@pytest.mark.parametrize(
    "call",
    [
        "circuit(x)",
        "subcircuit(x)",
        "regular(x, 2, 3, [|1, 2, 0|2, 0, 1|], 1, {1})",
        "table([x[0] > 1, x[1] > 1], [|true, false|])",
    ],
)
def test_a_reified_global_is_true_on_just_its_solutions(minizinc, call):
    """MiniZinc's own library cannot reify these."""

    def solutions(constraint, *solver):
        text = f'include "globals.mzn"; array[0..3] of var 0..3: x; constraint {constraint};'
        return set(re.findall(r"x = .*", minizinc(text, *solver, "-a")))

    holding = solutions(call, "org.gecode.gecode", "-G", "std")
    failing = solutions(f"not {call}", csp("minizinc").out.strip())
    assert holding.isdisjoint(failing)
    assert len(holding) + len(failing) == 4**4
