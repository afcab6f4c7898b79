"""Counting the solutions of 13-queens, against Gecode. Needs `minizinc` and `fzn-gecode`.

Gecode's time leaves out MiniZinc's compilation. It has no way to count without printing, so its
model is given no output variables: it prints one line of dashes for each solution.
"""

import subprocess
import tempfile
from pathlib import Path

from measure import CSP, EXAMPLES, HERE, print_table, race

SIZE, SOLUTIONS = 13, 73_712

with tempfile.TemporaryDirectory() as scratch:
    flat = Path(scratch) / "queens.fzn"
    solver = HERE / "gecode-globals/gecode-globals.msc"
    model = [HERE / "queens.mzn", "-D", f"n={SIZE}"]
    subprocess.run(["minizinc", "-c", "--solver", solver, *model, "-o", flat, "-O-"], check=True)
    count = [CSP, "solve", "--count", "-D", f"n={SIZE}", EXAMPLES / "queens.csp"]
    ours, gecode = race([count, ["fzn-gecode", "-a", flat]], rounds=5)

assert int(ours.output) == gecode.output.count("----------") == SOLUTIONS
times = [f"{run.seconds:.2f} s" for run in (ours, gecode)]
print_table(
    ["`csp solve --count`", "`fzn-gecode -a`", "Ratio", "csp's memory"],
    [[*times, f"{ours.seconds / gecode.seconds:.2f}", f"{ours.megabytes:.0f} MB"]],
)
