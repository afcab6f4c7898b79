"""Planning problems beside OR-Tools CP-SAT, with one thread and 10 s each.

It needs `pip install ortools`. Start-up is left out on both sides. An unfinished run counts as
20 s, and 0.25 s is added to every time, so that the mean is not ruled by the easiest.
"""

import argparse
import json
import re
import statistics
import sys
import tempfile
from pathlib import Path

from measure import CSP, HERE, print_table, run_once
from planning.cpsat import Translation
from planning.families import TUNED, UNSEEN, instance

import csp_cli

LIMIT = 10
CASES = HERE / "planning" / "cases"
SHORTAGES = [
    HERE.parent / f"tests/cases/plan-{each}.csp" for each in ("roster-one-short", "understaffed")
]


def ours(command, path):
    """The answer, and the peak memory."""
    options = "--stats", "--time-limit", str(LIMIT), "--format", "json"
    run = run_once([CSP, *command.split(), *options, path], (0, 1, 3))
    return json.loads(run.output), run.megabytes


def cost(seconds):
    return (2 * LIMIT if seconds is None else seconds) + 0.25


def compare(name, seed, scratch):
    """Each side's time, or None; and our memory."""
    (path := scratch / f"{name}.csp").write_text(instance(name, seed))
    verdict, seconds = Translation(csp_cli.load(path)).solve(LIMIT)
    answer, megabytes = ours("solve", path)
    if verdict and answer["complete"]:
        assert verdict == (answer["status"], answer["objective"]), (name, seed)
    times = answer["stats"]["seconds"] if answer["complete"] else None, seconds if verdict else None
    print(name, seed, *times, file=sys.stderr)
    return *times, megabytes


def families(seeds, groups):
    rows = []
    for title in groups:
        with tempfile.TemporaryDirectory() as scratch:
            names = {"tuned": TUNED, "unseen": UNSEEN}[title]
            runs = [compare(name, seed, Path(scratch)) for name in names for seed in seeds]
        finished = [sum(run[side] is not None for run in runs) for side in (0, 1)]
        ratio = statistics.geometric_mean(cost(own) / cost(peer) for own, peer, _ in runs)
        rows.append(
            [title, len(runs), *finished, f"{ratio:.2f}", f"{max(r[2] for r in runs):.0f} MB"]
        )
    print_table(["Families", "Models", "csp finishes", "CP-SAT", "Time", "Most memory"], rows)


def cases():
    """Models with a known answer, which take too long for the checked build's tests."""
    rows = []
    for path in sorted(CASES.glob("*.csp")):
        for command, expected in re.findall(r"^#! (.*?) => (.*)", path.read_text(), re.M):
            answer, _ = ours(command.partition(" --time-limit")[0], path)
            assert not answer["complete"] or json.loads(expected).items() <= answer.items(), path
            seconds = f"{answer['stats']['seconds']:.2f} s" if answer["complete"] else "-"
            rows.append([path.stem, seconds])
    print_table(["Case", "Time"], rows)


def shortages():
    rows = []
    for path in SHORTAGES:
        solving, explaining = (
            ours(each, path)[0]["stats"]["seconds"] for each in ("solve", "explain")
        )
        rows.append(
            [path.stem, f"{solving:.2f} s", f"{explaining:.2f} s", f"{explaining / solving:.0f}"]
        )
    print_table(["Shortage", "`solve`", "`explain`", "Ratio"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", help="with none, run the cases and the shortages")
    parser.add_argument("--only", choices=["tuned", "unseen"])
    options = parser.parse_args()
    if options.seeds:
        families(options.seeds, [options.only] if options.only else ["tuned", "unseen"])
    else:
        cases()
        shortages()


if __name__ == "__main__":
    main()
