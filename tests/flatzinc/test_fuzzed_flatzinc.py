"""Whatever FlatZinc is read, and whatever is accepted, only a located ModelError escapes."""

from pathlib import Path
from random import Random

from fuzzing import ROUNDS, SEED, exercise, mutants, trying

import csp_cli
from csp_cli.frontends.flatzinc import builtins
from csp_cli.globals import global_definitions

MODEL = Path(__file__).with_name("sample.fzn").read_text(encoding="utf-8")
STRAYS = ["\0", "é", "\ud800", "\r", "\\", "9" * 30, "1e9", "0", "maximize x", "set", "float"]

NUMBERS = [0, 0, 1, 1, 1, 2, 2, 3, -1, -2, 64, 10**15, -(10**15), 2**61, 2**63, -(10**30)]
SETS = ["0..1", "1..3", "1..3", "-2..2", "1..0", "{}", "2..2", "{1, 1000000}", "0..1000000000000"]
VARIABLE_CHOICES = ["first_fail", "smallest", "largest", "max_regret", "occurrence", "dom_w_deg"]
VALUE_CHOICES = ["median", "middle", "random", "split", "reverse_split", "interval", "max"]


def argument(letter, size, chance):
    if letter.isupper():
        count = size if chance.random() < 0.8 else chance.randint(0, 4)
        return f"[{', '.join(argument(letter.lower(), size, chance) for _ in range(count))}]"
    if letter == "s":
        return chance.choice(SETS)
    return str(chance.choice("abcd" if letter == "v" and chance.random() < 0.75 else NUMBERS))


def call(chance):
    globals_ = [f"csp_{name}" for name in global_definitions()]
    name = chance.choice(sorted(chance.choice([builtins._CONDITIONS] * 2 + [globals_])))
    name += chance.choice(["", "", "_reif", "_imp"])
    size = chance.randint(0, 3)
    arguments = [argument(letter, size, chance) for letter in builtins.builtin(name, 0)[0]]
    return f"constraint {name}({', '.join(arguments)});"


def odd_model(chance):
    lines = [f"var {chance.choice([*SETS, 'int', 'bool'])}: a :: output_var;"]
    lines += [f"var {chance.choice(SETS[:4])}: {name} :: output_var;" for name in "bc"]
    lines += ["var bool: d :: output_var;", *(call(chance) for _ in range(chance.randint(1, 2)))]
    choices = f"{chance.choice(VARIABLE_CHOICES)}, indomain_{chance.choice(VALUE_CHOICES)}"
    search = f":: int_search({argument('V', 3, chance)}, {choices}, complete)"
    goal = chance.choice(
        ["satisfy", "satisfy", "minimize a", f"maximize {argument('v', 0, chance)}"]
    )
    return "\n".join([*lines, f"solve {chance.choice(['', search])} {goal};"])


def count_accepted(texts):
    accepted, refusals = 0, []
    for data in texts:
        with trying(data):
            try:
                model = csp_cli.load(csp_cli.Source("m.fzn", data))
            except csp_cli.ModelError as error:
                refusals += [] if error.location else [data]
                continue
            exercise(model, data)
            accepted += 1
    assert refusals == []
    return accepted


def test_damaged_files():
    assert count_accepted(mutants([MODEL], STRAYS)) > ROUNDS // 20


def test_odd_arguments():
    chance = Random(SEED)
    assert count_accepted(odd_model(chance) for _ in range(ROUNDS // 4)) > ROUNDS // 8
