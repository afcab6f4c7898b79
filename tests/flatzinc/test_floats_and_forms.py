"""Floats as exact reals, FlatZinc's JSON form, and the arrays of older FlatZinc."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from command_line import csp

import csp_cli
from csp_cli.frontends.flatzinc.floats import read_float

TEXT = """
var 1..4: x :: output_var;
var {1, 2, 5}: y;
var bool: b :: output_var;
array [1..2] of var int: pair :: output_array([1..2]) = [y, 7];
constraint int_lin_le_reif([1, -1], [x, y], -1, b);
constraint set_in(x, {1, 2, 4});
solve :: int_search(pair, input_order, indomain_max, complete) satisfy;
"""
DOCUMENT = {
    "variables": {
        "x": {"type": "int", "domain": [[1, 4]]},
        "y": {"type": "int", "domain": [[1, 2], [5, 5]]},
        "b": {"type": "bool", "introduced": True},
    },
    "arrays": {"pair": {"a": ["y", 7]}},
    "constraints": [
        {"id": "int_lin_le_reif", "args": [[1, -1], ["x", "y"], -1, "b"], "defines": "b"},
        {"id": "set_in", "args": ["x", {"set": [[1, 2], [4, 4]]}]},
    ],
    "output": ["x", "b", "pair"],
    "solve": {
        "method": "satisfy",
        "ann": [{"id": "int_search", "args": ["pair", "input_order", "indomain_max", "complete"]}],
    },
    "version": "1.0",
}


def load(text, name="m.fzn"):
    return csp_cli.load(csp_cli.Source(name, text))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (b"0.1", Fraction(1, 10)),
        (b"0.3333333333333333", Fraction(1, 3)),
        (b"0.30000000000000004", Fraction(3, 10)),
        (b"0.333", Fraction(333, 1000)),
        (b"-2.5e-3", Fraction(-1, 400)),
        (b"1e20", 10**20),
    ],
)
def test_a_literal_is_the_number_that_was_meant(text, meant):
    assert read_float(text) == meant


def test_rows_over_floats_and_integers_are_exact():
    result = csp_cli.solve(
        load("""
        var 0.0..10.0: f :: output_var; var 0..9: n :: output_var; var 0.0..9.0: g;
        constraint int2float(n, g);
        constraint float_lin_eq([3.0, 0.1], [f, g], 1.3);
        constraint float_le(f, 0.35);
        solve maximize f;
        """)
    )
    assert (result.status, result.solutions) == ("optimal", [{"f": Fraction(1, 3), "n": 3}])


def test_a_limit_that_no_float_attains_is_no_optimum():
    result = csp_cli.solve(load("var 0.0..1.0: f; constraint float_lt(f, 0.5); solve maximize f;"))
    assert (result.status, result.bound) == ("sat", Fraction(1, 2))


@pytest.mark.parametrize("name", ["m.fzn.json", "m.json", "<stdin>"])
def test_json_is_the_same_model_as_the_text(name):
    ours, theirs = load(json.dumps(DOCUMENT, indent=1), name), load(TEXT)
    solutions = csp_cli.solve(theirs, limit=None).solutions
    assert len(solutions) == 9
    assert csp_cli.solve(ours, limit=None).solutions == solutions


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"set_in"', '"set_out"', "unknown predicate 'set_out'"),
        ('"id": "set_in"', '"id": "x); int_eq(x"', "cannot be read"),
        ('"id": "set_in"', '"id" "set_in"', "not FlatZinc JSON"),
    ],
)
def test_an_error_in_json_has_its_line(old, new, message, tmp_path):
    text = json.dumps(DOCUMENT).replace('{"id": "set_in"', '\n\n{"id": "set_in"')
    (path := tmp_path / "m.fzn.json").write_text(text.replace(old, new))
    outcome = csp("solve", path)
    assert outcome.status == 2
    assert "m.fzn.json:3:" in outcome.err
    assert message in outcome.err


def test_an_array_with_no_initialiser_declares_its_variables():
    model = csp_cli.load(Path(__file__).with_name("cases") / "old-array.fzn")
    found = csp_cli.solve(model, limit=None).solutions
    assert sorted(each["q"] for each in found) == [[1, 2], [1, 3], [2, 3]]
