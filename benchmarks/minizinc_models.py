"""Compiling MiniZinc models for csp and for Gecode, running them, and checking what comes back."""

import csv
import re
import subprocess
from functools import cache
from typing import NamedTuple

from measure import CSP, HERE, run_once

FZN_CSP = CSP.with_name("fzn-csp")
GECODE = HERE / "gecode-globals/gecode-globals.msc"


class Outcome(NamedTuple):
    """`status` is sat, unsat or optimal, or None if the run did not finish."""

    status: str | None
    seconds: float
    megabytes: float
    output: str

    def statistic(self, name):
        return float(re.findall(rf"%%%mzn-stat: {name}=(\S+)", self.output)[-1])


@cache
def our_configuration():
    return subprocess.run(
        [CSP, "minizinc"], capture_output=True, text=True, check=True
    ).stdout.strip()


def flatten(files, solver, target, *options):
    """Beside the FlatZinc goes the .ozn that turns a solution into data."""
    if not target.exists():
        modes = ["--output-mode", "dzn", "--output-objective", *options]
        places = ["--fzn", target, "--ozn", target.with_suffix(".ozn")]
        command = ["minizinc", "-c", "--solver", solver, *modes, *places, *files]
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return target


def solve(command, flatzinc, limit):
    time_flag = "-time" if command[0] == "fzn-gecode" else "-t"
    run = run_once([*command, "-s", time_flag, str(round(1000 * limit)), flatzinc])
    optimises = re.search(rb"m(in|ax)imize\s+\S+\s*;\s*$", flatzinc.read_bytes()[-200:])
    status = None
    if "=====UNSATISFIABLE=====" in run.output:
        status = "unsat"
    elif ("==========" if optimises else "----------") in run.output:
        status = "optimal" if optimises else "sat"
    return Outcome(status if run.seconds <= limit else None, *run)


def checked_objective(files, flatzinc, outcome):
    """Hand the last solution back to MiniZinc as data, with Gecode and no library of ours.

    Returns the objective that it finds there, if the model has one.
    """
    last = outcome.output.split("----------\n")[-2] + "----------\n"
    reader = ["minizinc", "--ozn-file", flatzinc.with_suffix(".ozn")]
    data = subprocess.run(reader, input=last, capture_output=True, text=True, check=True).stdout
    claimed = re.findall(r"_objective = (-?\d+)", data)
    given = flatzinc.with_suffix(".dzn")
    given.write_text(re.sub(r"(?m)^(_objective|-----).*$", "", data))
    modes = ["--output-mode", "dzn", "--output-objective"]
    command = ["minizinc", "--solver", GECODE, *modes, *files, given]
    answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "----------" in answer, f"MiniZinc rejects the solution of {files}: {answer}"
    assert re.findall(r"_objective = (-?\d+)", answer) == claimed
    return int(claimed[0]) if claimed else None


def instances(folder):
    """Name, files and recorded answer of each row of answers.tsv; without it, of each model."""
    if (folder / "answers.tsv").exists():
        with (folder / "answers.tsv").open() as table:
            for row in csv.DictReader(table, delimiter="\t"):
                files = [folder / name for name in (row["model"], row["data"]) if name]
                yield files[0].parent.name, files, row
        return
    for family in sorted(each for each in folder.iterdir() if each.is_dir()):
        files = sorted(family.glob("*.mzn"))[:1]
        if files:
            yield family.name, files + sorted(family.rglob("*.dzn"))[:1], {}
