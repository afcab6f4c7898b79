"""Plain search's node rate on the same tree as Gecode's, and the cost of reading a large file.

Takes the folder of MiniZinc models that benchmarks/suite.py takes.
"""

import sys
import tempfile
from pathlib import Path
from random import Random

from measure import print_table, race, run_once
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
    count = commands[0][1].read_text().count("\nconstraint ")
    size = f"{commands[0][1].stat().st_size / 1e6:.1f} MB"
    times = (
        f"{ours.seconds:.2f} s",
        f"{theirs.seconds:.2f} s",
        f"{ours.seconds / theirs.seconds:.2f}",
    )
    return [
        f"{LARGE}, {size}",
        f"{count:,}",
        *times,
        f"{count / ours.seconds:,.0f}",
        f"{ours.megabytes:.0f} MB",
    ]


def generated(count, scratch):
    """Rows, reified comparisons and clauses in equal parts, over a tenth as many variables."""
    rng, size = Random(0), count // 20
    lines = [f"var 0..99: x{at};\nvar bool: b{at};" for at in range(size)]
    for at in range(count):
        i, j, k = rng.sample(range(size), 3)
        kinds = (
            f"int_lin_le([2,3,-1],[x{i},x{j},x{k}],400)",
            f"int_le_reif(x{i},x{j},b{k})",
            f"bool_clause([b{i},b{j}],[b{k}])",
        )
        lines.append(f"constraint {kinds[at % 3]};")
    path = scratch / "generated.fzn"
    path.write_text("\n".join([*lines, "constraint int_le(1, 0);", "solve satisfy;"]))
    ours, theirs = run_once([FZN_CSP, path]), run_once(["fzn-gecode", path])
    times = (
        f"{ours.seconds:.2f} s",
        f"{theirs.seconds:.2f} s",
        f"{ours.seconds / theirs.seconds:.2f}",
    )
    name = f"generated, {path.stat().st_size / 1e6:.1f} MB"
    return [name, f"{count:,}", *times, f"{count / ours.seconds:,.0f}", f"{ours.megabytes:.0f} MB"]


with tempfile.TemporaryDirectory() as folder:
    files_of = {name: files for name, files, _ in instances(Path(sys.argv[1]))}
    rows = [
        reading(files_of[LARGE], Path(folder)),
        *(generated(n, Path(folder)) for n in (50_000, 500_000)),
    ]
    print_table(
        ["File", "Constraints", "csp", "Gecode", "Ratio", "Constraints a second", "csp's memory"],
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
