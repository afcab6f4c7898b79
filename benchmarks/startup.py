"""A whole `csp solve` of the zebra puzzle, against merely importing its libraries."""

import sys

from measure import CSP, EXAMPLES, print_table, race

commands = [[CSP, "solve", EXAMPLES / "zebra.csp"], [sys.executable, "-c", "import click, lark"]]
race(commands, rounds=2)  # fills the caches
ours, floor = race(commands, rounds=41)
assert "zebra = 5" in ours.output
print_table(
    ["`csp solve` on zebra", "`import click, lark`", "Ratio"],
    [[f"{ours.seconds:.3f} s", f"{floor.seconds:.3f} s", f"{ours.seconds / floor.seconds:.2f}"]],
)
