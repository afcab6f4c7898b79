"""The Model that each kind of statement makes."""

from fractions import Fraction

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import Location
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Arithmetic, Comparison, Element, Logic, Sum


def load(text, **defines):
    return csp_cli.load(Source("m.csp", text), defines=defines)


def conditions(model):
    return [each.condition for each in model.constraints]


def test_arrays_are_stored_row_by_row_under_their_own_indices():
    model = load("domain a, g[1..2, 0..1], none[1..0] in 0..9")
    assert [each.name for each in model.variables] == ["a", "g[1,0]", "g[1,1]", "g[2,0]", "g[2,1]"]
    assert [each.index for each in model.variables] == [0, 1, 2, 3, 4]
    assert model.solution(range(5)) == {"a": 0, "g": [[1, 2], [3, 4]], "none": []}


def test_variables_keep_their_written_order_whatever_depends_on_what():
    model = load("domain a[1..len(b)] in 1..n; domain b[1..2] in 1..n; let n = len(a)")
    assert [each.name for each in model.variables] == ["a[1]", "a[2]", "b[1]", "b[2]"]
    assert {each.domain for each in model.variables} == {IntSet.between(1, 2)}


def test_a_second_domain_intersects():
    (x,) = load("domain x in 0..9; domain x in {1, 7, 40}").variables
    assert list(x.domain) == [1, 7]


@pytest.mark.parametrize(
    ("domain", "spelled"),
    [
        ("colour", "green"),
        ("{red, green}", "green"),
        ("red..blue", "green"),
        ("warm", "green"),
        ("{c for c in colour where c != red}", "green"),
        ("0..9; domain x in colour", "green"),
        ("1..3", 2),
        ("{green, 7}", 2),
        ("{green, big}", 2),
        ("red..blue + 1", 2),
    ],
)
def test_a_domain_written_with_members_prints_names(domain, spelled):
    enums = "enum colour = {red, green, blue}; enum size = {big}; let warm = {red, green}"
    (x,) = load(f"{enums}; domain x in {domain}").variables
    assert x.spell(2) == spelled


def test_a_define_replaces_a_let_and_may_use_other_names():
    model = load("let n = unknown; let k = 2; domain x in s; let s = {}", n="k + 1", s="1..n")
    assert list(model.variables[0].domain) == [1, 2, 3]


def test_several_files_are_one_model():
    model = csp_cli.load(Source("a.csp", "x < n"), Source("b.csp", "let n = 2\ndomain x in 0..n"))
    assert model.constraints[0].origin.location.file == "a.csp"
    assert model.declarations[0].origin.location == Location("b.csp", 2, 1, "domain x in 0..n")


@pytest.mark.parametrize(
    ("statement", "count"),
    [
        ("x < y and (y < 3 and 0 < x < 2)", 4),
        ("forall i in 1..3: x != i and y != i", 6),
        ("all(x < y, y < 3)", 1),
        ("not (x < y and y < 3)", 1),
        ("x < y or 0 < x < 2", 1),
        ("1 < 2", 0),
    ],
)
def test_only_and_chains_and_forall_are_split(statement, count):
    assert len(load(f"domain x, y in 0..3; {statement}").constraints) == count


def test_a_false_constraint_stays():
    assert conditions(load("2 < 1")) == [False]


def test_a_constraint_remembers_its_statement_and_bindings():
    model = load(
        "enum c = {red, blue}; domain x in c\n"
        ' "no #1": forall k in c, i in 1..k where i < 2:  # why\n'
        "   x #\\= i + k\n"
    )
    first, second = model.constraints
    assert first.origin.label == "no #1"
    assert first.origin.text == "forall k in c, i in 1..k where i < 2: x #\\= i + k"
    assert first.origin.location[:3] == ("m.csp", 2, 2)
    assert second.bindings == {"k": "blue", "i": 1}


def test_linear_arithmetic_becomes_one_sum():
    model = load("domain x, y in 0..3; 2(x - (y - 1)) / 4 + sum(x, 3y) = 4 / 2")
    x, y = model.variables
    half = Fraction(1, 2)
    assert conditions(model) == [Comparison("=", Sum((half, -half, 1, 3), (x, y, x, y), half), 2)]
    assert type(conditions(model)[0].right) is int


def test_an_undefined_constant_is_not_folded():
    assert conditions(load("2^-1 = 0")) == [Comparison("=", Arithmetic("^", (2, -1)), 0)]


def test_an_if_of_conditions_is_logic():
    (condition,) = conditions(load("domain x in 0..3; if x = 0 then true else x > 1"))
    assert (type(condition), condition.operator) == (Logic, "if")


@pytest.mark.parametrize("cell", ["g[i, j]", "g[i][j]"])
def test_variable_indices_make_one_element(cell):
    model = load(f"domain i, j, g[0..1, 1..2] in 0..3; {cell} = 1")
    ranges = (range(2), range(1, 3))
    assert conditions(model)[0].left == Element(model.variables[2:], ranges, model.variables[:2])


def test_objectives_may_be_ranked():
    model = load("domain x, y in 0..3; MAXIMISE x, -y")
    x, y = model.variables
    assert model.objective[:2] == ("maximize", (x, Sum((-1,), (y,))))


def test_show_statements_add_up():
    model = load("show c, a; domain a, b, c in 0..1; show a")
    assert [each.name for each in model.shown] == ["c", "a"]


def test_a_file_of_comments_is_the_empty_model():
    assert load("# nothing yet")[:5] == ((), (), (), (), None)
