"""Long models load, absurd ones are refused, and either can be stopped."""

import gc

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_NESTING
from csp_cli.model.evaluator import holds
from csp_cli.model.traversal import children

LONG = 3000  # Well past Python's recursion limit.


def load(text, budget=None):
    return csp_cli.load(Source("m.csp", f"domain x in 0..1\n{text}"), budget=budget)


@pytest.mark.parametrize("operator", [" + ", " - ", " * "])
def test_a_long_run_of_arithmetic_is_flat(operator):
    (constraint,) = load(operator.join(["x"] * LONG) + " = 1").constraints
    assert len(children(constraint.condition.left)) == LONG


@pytest.mark.parametrize("operator", [" and ", " or "])
def test_a_long_run_of_logic_is_flat(operator):
    (constraint,) = load(f"all({operator.join(['x = 1'] * LONG)})").constraints
    assert len(constraint.condition.operands) == LONG


def test_a_long_chain_of_lets():
    lets = "".join(f"let a{i} = a{i + 1} + 1\n" for i in range(LONG))
    assert load(f"{lets}let a{LONG} = 0\nx = a0").constraints[0].condition.right == LONG


def test_redundant_brackets_are_not_nesting():
    assert load("(" * LONG + "x = 1" + ")" * LONG).constraints


@pytest.mark.parametrize(
    ("opening", "closing", "levels"),
    [("abs(", ")", 1), ("-", "", 1), ("[0, 1][1 + ", "]", 2), ("max(", " for i in 1..1)", 2)],
)
def test_nesting_works_up_to_the_limit(opening, closing, levels):
    def nested(count):
        return f"{opening * count}x{closing * count} = 0"

    assert holds(load(nested(MAX_NESTING // levels - 3)).constraints[0].condition, [0])
    with pytest.raises(ModelError, match="limit"):
        load(nested(LONG))


def test_a_table_is_shared_by_the_constraints_of_a_loop():
    rows = ", ".join(f"[{i}, -{i}]" for i in range(LONG))
    first, second = load(f"forall i in 1..2: table([x, i], [{rows}])").constraints
    assert first.condition.rows is second.condition.rows
    assert first.condition.rows[-1] == (LONG - 1, 1 - LONG)


ABSURD = {
    "array": "domain g[1..10^6, 1..10^6] in 0..1",
    "empty rows": "domain g[1..10^30, 1..0] in 0..1",
    "dimensions": f"domain g[{'1..1, ' * LONG}1..1] in 0..1",
    "long names": f"domain {'g' * 10_000}[1..10^6] in 0..1",
    "forall": "forall i in 1..10^12: x != i",
    "product of loops": "forall i in 1..10^4, j in 1..10^4: x != i",
    "where": "forall i in 1..10^12 where false: x != i",
    "binders": f"forall {', '.join(f'i{k} in 1..1' for k in range(LONG))}: x = 1",
    "generator": "sum(x for i in 1..10^12) = 1",
    "generators in a loop": "forall i in 1..10^5: sum(abs(x - i) for j in 1..1000) > 3",
    "elements": "domain g[1..10^5] in 0..1; forall i in 1..10^5: g[x + i] = 1",
    "tables": "let t = [[i] for i in 1..10^4]; forall i in 1..10^5: table([x + i], t)",
    "set": "sum(1..10^12) = x",
    "tower": "x = 9^9^9^9",
    "digits": f"x = {'9' * 5000}",
    "exponent": "x = 1e999999999999",
    "squaring": "let a0 = 9;" + ";".join(f"let a{i + 1} = a{i} * a{i}" for i in range(30)),
    "denominator": "x = sum(1 / i for i in 1..10^4)",
    "deep list": "let a0 = 1;" + ";".join(f"let a{i + 1} = [a{i}]" for i in range(200)),
    "shared rows": "let a = [0 for i in 1..10^4]; let b = [a for i in 1..10^4]",
    "shared operands": "0 <= (" * 60 + "x" + ") <= 1" * 60,
    "arrows": "x = 1 -> " * LONG + "x = 1",
    "divisions": "x" + " div 2" * LONG + " = 1",
}


@pytest.mark.parametrize("kind", ABSURD)
def test_absurd_sizes_are_refused_with_their_line(kind):
    with pytest.raises(ModelError, match="limit") as caught:
        load(ABSURD[kind])
    assert caught.value.location.line == 2


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("expansion.constraints.MAX_CONSTRAINTS", "forall i in 1..6: 0 < x < i"),
        ("expansion.constraints.MAX_CONSTRAINTS", "x = 1;" * 11),
        ("expansion.bindings.MAX_BINDINGS", "forall i in 1..30 where i > 5: x < i"),
        ("expansion.declarations.MAX_VARIABLES", "domain a[1..5], b[1..5] in 0..1"),
        ("syntax.scanner.MAX_TOKENS", "x + x + x = 1"),
    ],
)
def test_counts_are_limited(monkeypatch, limit, text):
    monkeypatch.setattr(f"csp_cli.frontends.csp.{limit}", 10)
    with pytest.raises(ModelError, match="limit of 10 "):
        load(text)


class Countdown(Budget):
    """Interrupts itself at the hundredth check."""

    checks = 0

    def check(self):
        self.checks += 1
        if self.checks == 100:
            self.interrupt()
        super().check()


@pytest.mark.parametrize(
    "text",
    [
        "\n" * 100_000,
        "domain g[1..10^6] in 0..1",
        "forall i in 1..10^4 where false: x = i",
        "sum(1..10^6) = x",
    ],
    ids=["reading", "variables", "bindings", "terms"],
)
def test_long_loops_can_be_stopped(text):
    with pytest.raises(Stopped):
        load(text, Countdown())
    assert gc.isenabled()
