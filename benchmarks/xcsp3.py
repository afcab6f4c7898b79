"""XCSP3 instances beside ACE, one at a time, with each solution put to the official checker.

    python benchmarks/xcsp3.py FOLDER ACE.jar [SECONDS]

pycsp3 ships the jar. Times are of the whole process, and ACE's include starting Java.
"""

import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean

from measure import CSP, print_table

CHECKER = "org.xcsp.parser.callbacks.SolutionChecker"


def run(command):
    """The status, the last cost, the seconds and the output."""
    began = time.perf_counter()
    out = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    seconds, out = time.perf_counter() - began, re.sub(r"\x1b\[[\d;]*m", "", out)
    status = re.findall(r"(?m)^s ([A-Z ]+)", out) or ["UNKNOWN"]
    costs = re.findall(r"(?m)^o (-?\d+)", out) or [""]
    return status[-1].strip(), costs[-1], seconds, out


def is_finished(status, cost, *_):
    return status in ("UNSATISFIABLE", "OPTIMUM FOUND") or (status == "SATISFIABLE" and not cost)


def main(folder, jar, seconds="10"):
    rows, finished, ratios = [], [0, 0], []
    for path in sorted(Path(folder).glob("*.xml*")):
        ours = run([CSP, "solve", path, "--format", "xcsp", "--time-limit", seconds])
        theirs = run(["java", "-jar", jar, path, f"-t={seconds}s"])
        if "\nv " in ours[3]:  # The checker exits with 0 whatever it finds.
            command = ["java", "-cp", jar, CHECKER, path, "-cm"]
            verdict = subprocess.check_output(command, input=ours[3], text=True).split()
            if verdict != ["OK", *ours[1].split()]:
                sys.exit(f"{path.name}: the checker says {' '.join(verdict)}")
        ends = [is_finished(*each) for each in (ours, theirs)]
        if all(ends) and ours[:2] != theirs[:2]:
            sys.exit(f"{path.name}: we say {ours[:2]}, and ACE says {theirs[:2]}")
        finished = [count + end for count, end in zip(finished, ends, strict=True)]
        ratios.append(ours[2] / theirs[2])
        cells = [f"{x[2]:.1f}" + f" (open {x[1]})" * (not is_finished(*x)) for x in (ours, theirs)]
        rows.append([path.name.partition(".")[0], *cells])
    rows += [["finished", *finished], ["time, geometric mean", f"{geometric_mean(ratios):.2f}", 1]]
    print_table(["Instance", "csp, s", "ACE, s"], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
