"""Plain search's node rate on the same tree as Gecode's, and the cost of reading a large file.

Takes the folder of MiniZinc models that benchmarks/suite.py takes.
"""

import sys
import tempfile
from pathlib import Path
from random import Random

from measure import print_table, race
from minizinc_models import FZN_CSP, GECODE, flatten, instances, our_configuration, solve

# On these the two solvers prune alike, so a model's annotation gives both the same tree.
SAME_TREE = ("market_split", "trucking", "costas-array", "prize-collecting", "debruijn_binary")
LARGE = "bibd"


def node_rates(files_of, scratch):
    for name in SAME_TREE:
        ours = flatten(files_of[name], our_configuration(), scratch / f"{name}.csp.fzn")
        theirs = flatten(files_of[name], GECODE, scratch / f"{name}.gecode.fzn")
        runs = solve([FZN_CSP, "--search", "dfs"], ours, 8), solve(["fzn-gecode"], theirs, 8)
        nodes = [each.statistic("nodes") for each in runs]
        assert abs(nodes[0] / nodes[1] - 1) < 0.03, f"the trees of {name} differ"
        rates = [n / each.statistic("solveTime") for n, each in zip(nodes, runs, strict=True)]
        yield [name, *[f"{each:,.0f}" for each in nodes + rates], f"{rates[0] / rates[1]:.2f}"]


def reading(files, scratch):
    """A last constraint that fails makes each read and post everything, and stop."""
    commands = []
    for solver, command in ((our_configuration(), FZN_CSP), (GECODE, "fzn-gecode")):
        text = flatten(files, solver, scratch / f"{Path(command).name}.fzn").read_text()
        path = scratch / f"stopped-{Path(command).name}.fzn"
        path.write_text(text.replace("\nsolve", "\nconstraint int_le(1, 0);\nsolve"))
        commands.append([command, path])
    ours, theirs = race(commands, 7)
    assert "UNSATISFIABLE" in ours.output
    return commands[0][1], ours, theirs


def generated(scratch):
    """Clauses and reified comparisons over variables drawn at random. It is easy to satisfy."""
    rng, integers, booleans = Random(0), 20_000, 200_000
    lines = [f"var 0..50: x{at} :: output_var;" for at in range(integers)]
    lines += [f"var bool: b{at};" for at in range(booleans)]
    for at in range(0, 80_000, 2):
        x, y, z = (f"x{each}" for each in rng.sample(range(integers), 3))
        lines.append(
            f"constraint int_lin_le_reif([1, -1], [{x}, {y}], -{rng.randint(1, 9)}, b{at});"
        )
        lines.append(f"constraint int_eq_reif({z}, {rng.randint(1, 50)}, b{at + 1});")
    for _ in range(420_000):
        names, cut = [f"b{each}" for each in rng.sample(range(booleans), 3)], rng.randint(1, 2)
        lines.append(
            f"constraint bool_clause([{', '.join(names[:cut])}], [{', '.join(names[cut:])}]);"
        )
    every = ", ".join(f"x{at}" for at in range(integers))
    lines.append(f"solve :: int_search([{every}], input_order, indomain_min, complete) satisfy;")
    (path := scratch / "generated.fzn").write_text("\n".join(lines))
    return path


def solving(path):
    """csp solves it, and Gecode stops at its first node."""
    ours, theirs = race([[FZN_CSP, "-f", path], ["fzn-gecode", "-node", "1", path]], 3)
    assert "----------" in ours.output
    return path, ours, theirs


def large_row(name, path, ours, theirs):
    return [
        f"{name}, {path.stat().st_size / 1e6:.1f} MB",
        f"{path.read_text().count(chr(10) + 'constraint '):,}",
        f"{ours.seconds:.2f} s",
        f"{theirs.seconds:.2f} s",
        f"{ours.seconds / theirs.seconds:.2f}",
        f"{ours.megabytes:.0f} MB",
    ]


with tempfile.TemporaryDirectory() as folder:
    files_of = {name: files for name, files, _ in instances(Path(sys.argv[1]))}
    rows = [
        large_row(f"{LARGE}, read", *reading(files_of[LARGE], Path(folder))),
        large_row("generated, solved", *solving(generated(Path(folder)))),
    ]
    print_table(
        ["File", "Constraints", "csp", "Gecode", "Ratio", "csp's memory"],
        rows,
    )
    heading = [
        "Model",
        "csp's nodes",
        "Gecode's nodes",
        "csp's a second",
        "Gecode's a second",
        "Ratio",
    ]
    print_table(heading, list(node_rates(files_of, Path(folder))))
