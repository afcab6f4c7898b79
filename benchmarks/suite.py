"""csp beside Gecode on a folder of MiniZinc models, and beside other peers on classic problems.

The folder has an answers.tsv, or is a checkout of the MiniZinc benchmarks, of which the first
instance of each family is taken. Times are of whole processes, without MiniZinc's compilation.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from classics import classics
from measure import print_table
from minizinc_models import (
    FZN_CSP,
    GECODE,
    checked_objective,
    flatten,
    instances,
    our_configuration,
    solve,
)

LIMIT = 10
# Added to each time in a ratio, so that start-up does not decide it. An unfinished run counts
# double.
ALLOWANCE = 0.25


def cost(seconds):
    return ALLOWANCE + (2 * LIMIT if seconds is None else seconds)


def race(name, files, recorded, scratch, options):
    ours_file = flatten(files, our_configuration(), scratch / f"{name}.csp.fzn")
    ours = solve([FZN_CSP, "-f", "--search", options.search], ours_file, LIMIT)
    if "----------" in ours.output:
        objective = checked_objective(files, ours_file, ours)
        assert recorded.get("status") != "unsat", name
        if ours.status == "optimal" and recorded:
            assert objective == int(recorded["objective"]), name
    assert ours.status in (None, recorded.get("status", ours.status)), name
    times = {"csp": ours.seconds if ours.status else None}
    times |= {
        peer: float(t) if (t := recorded.get(f"{peer}_s", "-")) != "-" else None
        for peer in ("gecode", "chuffed")
    }
    times["recorded_gecode"] = times["gecode"]
    if not options.alone:
        their_file = flatten(files, GECODE, scratch / f"{name}.gecode.fzn")
        theirs = solve(["fzn-gecode"], their_file, LIMIT)
        times["gecode"] = theirs.seconds if theirs.status else None
        assert None in (ours.status, theirs.status) or ours.status == theirs.status, name
        if ours.status == theirs.status == "optimal":
            assert objective == checked_objective(files, their_file, theirs), name
    print(name, times["csp"], re.findall(r"(?:failures|nogoods)=\d+", ours.output), file=sys.stderr)
    return times, ours.megabytes


def mean_ratio(results, one, other):
    return statistics.geometric_mean(cost(each[one]) / cost(each[other]) for each in results)


def suite(options, scratch):
    rows, results, peak = [], [], 0
    for name, files, recorded in instances(options.folder):
        if options.only and name not in options.only:
            continue
        try:
            times, megabytes = race(name, files, recorded, scratch, options)
        except subprocess.CalledProcessError as error:
            print(f"{name} is left out: {error}", file=sys.stderr)
            continue
        results.append(times)
        peak = max(peak, megabytes)
        spelled = [
            "-" if times[each] is None else f"{times[each]:.2f}" for each in ("csp", "gecode")
        ]
        rows.append([name, *spelled, f"{cost(times['csp']) / cost(times['gecode']):.2f}"])
    finished = [sum(each[solver] is not None for each in results) for solver in ("csp", "gecode")]
    rows.append(
        [
            "**Finished, and geometric mean**",
            *finished,
            f"**{mean_ratio(results, 'csp', 'gecode'):.3f}**",
        ]
    )
    print_table(["Model", "csp, s", "Gecode, s", "Ratio"], rows)
    print(f"Peak memory: {peak:.0f} MB.")
    if any(each["chuffed"] for each in results):
        print(
            f"Chuffed's recorded ratio: {mean_ratio(results, 'chuffed', 'recorded_gecode'):.3f}\n"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="just these families")
    parser.add_argument("--alone", action="store_true", help="run no peer; use the recorded times")
    parser.add_argument("--search", default="auto")
    parser.add_argument("--keep", type=Path, help="keep the FlatZinc here, and use what is there")
    parser.add_argument("--peers", metavar="PYTHON", help="one with the peers of classics.py")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        suite(options, options.keep or Path(scratch))
    if options.peers:
        classics(options.peers)


if __name__ == "__main__":
    main()
