"""Random instances of each built-in: against Gecode where it has them, and their definitions."""

import math
import re
import shutil
import subprocess
from itertools import product
from random import Random

import pytest

import csp_cli
from csp_cli.cli import fzn

NEEDS_GECODE = pytest.mark.skipif(not shutil.which("fzn-gecode"), reason="needs Debian's flatzinc")

# n, b: an integer or Boolean variable or constant; i: an integer; capitals: arrays; s: a set.
COMPARISONS = {
    **{f"int_{name}": "nn" for name in ("eq", "ne", "le", "lt")},
    **{f"bool_{name}": "bb" for name in ("eq", "le", "lt")},
    **{f"int_lin_{name}": "INi" for name in ("eq", "ne", "le")},
    "set_in": "ns",
    "bool_clause": "BB",
}
IN_GECODE = {
    **COMPARISONS,
    **{f"{name}_reif": kinds + "b" for name, kinds in COMPARISONS.items()},
    **{f"int_{name}": "nnn" for name in ("plus", "times", "div", "mod", "min", "max")},
    **{f"bool_{name}": "bbb" for name in ("and", "or", "xor")},
    **{f"array_bool_{name}": "Bb" for name in ("and", "or")},
    **{f"array_int_{name}": "nN" for name in ("minimum", "maximum")},
    "int_abs": "nn",
    "bool2int": "bn",
    "bool_not": "bb",
    "bool_lin_eq": "IBn",
    "bool_lin_le": "IBi",
    "array_bool_xor": "B",
    "array_int_element": "nIn",
    "array_bool_element": "nTb",
    "array_var_int_element": "nNn",
    "array_var_bool_element": "nBb",
}


def instance(rng, name, kinds):
    def argument(kind):
        if kind in "INBT":
            return f"[{', '.join(argument(kind.lower()) for _ in range(3))}]"
        if kind == "s":
            return rng.choice(["{-2, 0, 1}", "1..3", "{}"])
        if kind == "i" or (kind == "n" and rng.random() < 0.2):
            return str(rng.randint(-3, 3))
        if kind == "t" or (kind == "b" and rng.random() < 0.2):
            return rng.choice(["true", "false"])
        return f"{kind}{rng.randint(1, 3)}"

    domains = [rng.choice(["-4..4", "0..5", "{-3, -1, 2}", "0..1"]) for _ in range(3)]
    lines = [f"var {domain}: n{at} :: output_var;" for at, domain in enumerate(domains, 1)]
    lines += [f"var bool: b{at} :: output_var;" for at in (1, 2, 3)]
    lines.append(f"constraint {name}({', '.join(map(argument, kinds))});")
    return "\n".join([*lines, "solve satisfy;\n"])


def solutions_in(output):
    assert output.endswith(("==========\n", "=====UNSATISFIABLE=====\n")), output
    return sorted(sorted(each.split("\n")) for each in output.split("----------\n")[:-1])


def ours(text, tmp_path, capsys):
    (tmp_path / "m.fzn").write_text(text)
    assert fzn.run(["-a", str(tmp_path / "m.fzn")]) == 0
    return solutions_in(capsys.readouterr().out)


def values(text):
    found = csp_cli.solve(csp_cli.load(csp_cli.Source("m.fzn", text)), limit=None).solutions
    return {tuple(each.values()) for each in found}


@NEEDS_GECODE
@pytest.mark.parametrize("name", IN_GECODE)
def test_against_gecode(name, tmp_path, capsys):
    rng = Random(name)
    for _ in range(6):
        text = instance(rng, name, IN_GECODE[name])
        found = ours(text, tmp_path, capsys)
        command = ["fzn-gecode", "-a", tmp_path / "m.fzn"]
        theirs = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        assert found == solutions_in(theirs), text


@pytest.mark.parametrize("stem", [*COMPARISONS, "bool_and", "bool_xor", "array_bool_or"])
def test_half_reified(stem):
    """The solutions in which the switch is false, and those of the reified form."""
    kinds = IN_GECODE.get(f"{stem}_reif") or IN_GECODE[stem]
    for seed in range(6):
        text = instance(Random(seed), f"{stem}_reif", kinds)
        switch = re.search(r"(\w+)\);", text)[1]
        off = re.sub("constraint .*", f"constraint bool_eq({switch}, false);", text)
        assert values(text.replace("_reif", "_imp")) == values(text) | values(off), text


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("int_div", lambda a, b: b and int(a / b)),
        ("int_mod", lambda a, b: b and int(math.fmod(a, b))),
        ("int_pow", lambda a, b: a**b if b >= 0 else a and int(1 / a**-b)),
    ],
)
def test_signs(name, function):
    lines = [
        f"var {span}: {x} :: output_var;"
        for x, span in (("a", "-5..5"), ("b", "-3..3"), ("c", "int"))
    ]
    pairs = product(range(-5, 6), range(-3, 4))
    defined = [(a, b) for a, b in pairs if (a or b >= 0 if name == "int_pow" else b)]
    found = values("\n".join([*lines, f"constraint {name}(a, b, c);", "solve satisfy;"]))
    assert found == {(a, b, function(a, b)) for a, b in defined}
