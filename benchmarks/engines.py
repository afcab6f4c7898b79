"""What each engine of the portfolio is worth: the default search against itself without that one.

It takes FlatZinc files, made for csp by `minizinc -c`. Points are as in the MiniZinc Challenge: the
better answer takes the point, and equal answers share it by time.
"""

import argparse
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import print_table
from minizinc_models import solve
from suite import LIMIT, cost

WITHOUT = """
import sys
from csp_cli.cli.fzn import main
from csp_cli.search.engines.portfolio import Portfolio

name, make = sys.argv.pop(1), Portfolio.__init__

def without(self, store, dfs, make_cdcl, recipes_for, *others):
    kept = lambda goal: [each for each in recipes_for(goal) if each.name != name]
    make(self, store, dfs, make_cdcl, kept, *others)

Portfolio.__init__ = without
if name == "depth-first":
    Portfolio._share_of_dfs = lambda self: 0
sys.exit(main())
"""
ENGINES = ("relaxation", "cores", "neighbourhoods", "jumps", "depth-first")


def run(path, engine):
    """How good the answer is, as a tuple, and the time that it is charged."""
    outcome = solve([sys.executable, "-c", WITHOUT, engine, "-f"], path, LIMIT)
    quality = (bool(outcome.status or "----------" in outcome.output), 0)
    if "objective=" in outcome.output:
        sign = -1 if b"minimize" in path.read_bytes()[-200:] else 1
        quality = (True, sign * outcome.statistic("objective"))
    return (*quality, bool(outcome.status)), cost(outcome.seconds if outcome.status else None)


def points(one, other):
    return float(one[0] > other[0]) if one[0] != other[0] else other[1] / (one[1] + other[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--at-once", type=int, default=1, help="runs side by side")
    options = parser.parse_args()
    rows = []
    with ThreadPoolExecutor(options.at_once) as pool:
        whole = list(pool.map(run, options.files, ["nothing"] * len(options.files)))
        for engine in ENGINES:
            without = list(pool.map(run, options.files, [engine] * len(options.files)))
            scores = list(map(points, without, whole))
            named = list(zip(options.files, scores, strict=True))
            rows.append(
                [
                    engine,
                    sum(quality[-1] for quality, _ in without),
                    f"{statistics.mean(scores):.0%}",
                    ", ".join(path.stem for path, score in named if score < 1 / 3),
                    ", ".join(path.stem for path, score in named if score > 2 / 3),
                ]
            )
    print(f"The whole portfolio finishes {sum(each[0][-1] for each in whole)} of {len(whole)}.\n")
    print_table(["Without", "Finished", "Points", "Much worse on", "Much better on"], rows)


if __name__ == "__main__":
    main()
