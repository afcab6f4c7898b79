"""Each FlatZinc predicate as a condition of the Model, with MiniZinc's meaning.

A signature has a letter for each argument: `i` an integer, `v` an integer or a variable, `s` a set,
and in capitals an array of those. A function raises ValueError if its arguments do not fit.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int
from cython.cimports.csp_cli.model.nodes import node2, node3

from csp_cli.frontends.building.terms import least, quotient, remainder
from csp_cli.model.expressions import (
    MIRRORS,
    AllDifferent,
    Arithmetic,
    Comparison,
    Condition,
    Conditional,
    Element,
    Logic,
    Membership,
    Sum,
    Table,
)

Builtin = tuple[str, Callable[..., Condition]]


def _compare(relation: str, left: Any, right: Any) -> Any:
    if type(left) is int:
        return node3(Comparison, MIRRORS[relation], right, left)
    return node3(Comparison, relation, left, right)


@cython.cfunc
def _true(truth: Any, value: Int = 1) -> Any:
    return truth == value if type(truth) is int else node3(Comparison, "=", truth, value)


def _row(relation: str, coefficients: Any, terms: Any, right: Any) -> Any:
    if len(coefficients) != len(terms):
        raise ValueError("needs a coefficient for each variable")
    constant = 0
    if [x for x in terms if type(x) is int]:
        pairs = list(zip(coefficients, terms, strict=True))
        constant = sum([a * x for a, x in pairs if type(x) is int])
        coefficients = tuple([a for a, x in pairs if type(x) is not int])
        terms = tuple([x for x in terms if type(x) is not int])
    left = node3(Sum, coefficients, terms, constant) if terms else constant
    return node3(Comparison, relation, left, right)


def _join(connective: str, truths: Any, falsities: Any = ()) -> Any:
    parts = [_true(each) for each in truths]
    for each in falsities:
        parts.append(_true(each, 0))
    return node2(Logic, connective, tuple(parts))


def _odd(truths: Any) -> Condition:
    total = _row("=", (1,) * len(truths), truths, 0).left
    return Comparison("=", Arithmetic("mod", (total, 2)), 1)


def _gives(operator: Any, operands: Any, result: Any) -> Condition:
    if not operands:
        raise ValueError("needs at least one value")
    return Comparison("=", Arithmetic(operator, tuple(operands)), result)


def _truncated(operator: Any, a: Any, b: Any, result: Any) -> Condition:
    """MiniZinc rounds a quotient towards zero, and a remainder has the dividend's sign."""
    return Comparison("=", (quotient if operator == "div" else remainder)(a, b), result)


def _power(base: Any, exponent: Any, result: Any) -> Condition:
    """Under a negative exponent it is 1 div base^-exponent: 0, unless the base is 1 or -1."""
    if least(exponent) >= 0:
        return _gives("^", (base, exponent), result)
    is_odd = Comparison("=", Arithmetic("mod", (exponent, 2)), 1)
    size = Arithmetic("abs", (base,))
    inverse = Conditional(Comparison("=", size, 1), Conditional(is_odd, base, 1), 0)
    is_negative = Comparison("<", exponent, 0)
    power = Arithmetic("^", (base, Arithmetic("max", (exponent, 0))))
    reach = Comparison("=", power, Conditional(is_negative, 1, result))
    below = Logic("and", (Comparison("!=", base, 0), Comparison("=", inverse, result)))
    return Logic("and", (reach, Logic("->", (is_negative, below))))


def _element(index: Any, items: Any, result: Any) -> Condition:
    return Comparison("=", Element(items, (range(1, len(items) + 1),), (index,)), result)


def _table(terms: Any, cells: Any) -> Condition:
    if not terms or len(cells) % len(terms):
        raise ValueError("needs whole rows")
    return Table(terms, tuple(zip(*[iter(cells)] * len(terms), strict=True)))


def _global(name: str) -> Builtin | None:
    """`csp_NAME` takes the arguments of the global NAME, and then the first indices."""
    definition = _definitions().get(name.removeprefix("csp_")) if name.startswith("csp_") else None
    if definition is None:
        return None
    kinds = [kind.name for kind in definition.signature.values()]
    letters = "".join([_LETTERS.get(kind, "V") for kind in kinds])
    return letters + "i" * kinds.count("INDEXED_TERMS"), definition.constraint


def _circuit(successors: Any, first: Any) -> Any:
    """In MiniZinc a circuit of one node does not exist."""
    return len(successors) != 1 and _definitions()["circuit"].constraint(successors, first)


def _definitions() -> dict[str, Any]:
    from csp_cli.globals import global_definitions  # Many models have no global.

    return global_definitions()


# Each of these also has the forms NAME_reif and NAME_imp.
_CONDITIONS: dict[str, Builtin] = {
    **{
        f"{kind}_{name}": ("vv", partial(_compare, relation))
        for kind in ("int", "bool")
        for name, relation in (("eq", "="), ("ne", "!="), ("le", "<="), ("lt", "<"))
    },
    **{
        f"{kind}_lin_{name}": ("IVv", partial(_row, relation))
        for kind in ("int", "bool")
        for name, relation in (("eq", "="), ("ne", "!="), ("le", "<="), ("lt", "<"))
    },
    "bool2int": ("vv", partial(_compare, "=")),
    "bool_not": ("vv", partial(_compare, "!=")),
    "bool_xor": ("vv", partial(_compare, "!=")),
    "bool_and": ("vv", lambda a, b: _join("and", (a, b))),
    "bool_or": ("vv", lambda a, b: _join("or", (a, b))),
    "bool_clause": ("VV", partial(_join, "or")),
    "array_bool_and": ("V", partial(_join, "and")),
    "array_bool_or": ("V", partial(_join, "or")),
    "array_bool_xor": ("V", _odd),
    "set_in": ("vs", Membership),
    "int_plus": ("vvv", lambda a, b, c: _row("=", (1, 1), (a, b), c)),
    "int_abs": ("vv", lambda a, b: _gives("abs", (a,), b)),
    "int_times": ("vvv", lambda a, b, c: _gives("*", (a, b), c)),
    "int_min": ("vvv", lambda a, b, c: _gives("min", (a, b), c)),
    "int_max": ("vvv", lambda a, b, c: _gives("max", (a, b), c)),
    "int_div": ("vvv", partial(_truncated, "div")),
    "int_mod": ("vvv", partial(_truncated, "mod")),
    "int_pow": ("vvv", _power),
    "int_pow_fixed": ("viv", _power),
    "array_int_minimum": ("vV", lambda m, xs: _gives("min", xs, m)),
    "array_int_maximum": ("vV", lambda m, xs: _gives("max", xs, m)),
    **{
        f"array_{kind}_element": ("vVv", _element)
        for kind in ("int", "bool", "var_int", "var_bool")
    },
    "csp_all_different": ("V", AllDifferent),
    "csp_table": ("VI", _table),
    "csp_circuit": ("Vi", _circuit),
}
_LETTERS = {"TERM": "v", "INTEGER": "i", "INTEGERS": "I", "SET": "s"}
# With one more argument, these are their own reified form.
_GIVE_A_TRUTH = ("bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or")


def builtin(name: str, count: int) -> Builtin | None:
    """The predicate of this name, in the form that is nearest to taking so many arguments."""
    plain = _CONDITIONS.get(name) or _global(name)
    if plain and not (name in _GIVE_A_TRUTH and count > len(plain[0])):
        return plain
    stem, _, form = (name, "", "reif") if plain else name.rpartition("_")
    plain = _CONDITIONS.get(stem) or _global(stem)
    if form not in ("reif", "imp") or not plain:
        return None
    signature, make = plain
    return signature + "v", partial(_tied, make, "<->" if form == "reif" else "->")


def _tied(make: Any, arrow: str, *arguments: Any) -> Any:
    switch, condition = _true(arguments[-1]), make(*arguments[:-1])
    return condition if switch is True else node2(Logic, arrow, (switch, condition))
