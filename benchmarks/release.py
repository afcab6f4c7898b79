"""This checkout beside an earlier commit: building, reading, counting and public models.

Both are exported from git and built from nothing, so commit first.
"""

import argparse
import compileall
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import EXAMPLES, HERE, print_table, race
from minizinc_models import flatten, instances, our_configuration, solve
from sizes import mixed_statements, statements
from suite import LIMIT, cost

STATEMENTS = 30_000
LOAD = """
import time, csp_cli
csp_cli.load(csp_cli.Source("small", "domain x in 1..2"))
started = time.perf_counter()
csp_cli.load(sys.argv[1])
print(time.perf_counter() - started)
"""


def build(commit, folder):
    """The processor time that it takes."""
    folder.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit], cwd=HERE.parent, stdout=-1, check=True)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "setup.py", "--quiet", "build", "--build-lib", "lib"]
    subprocess.run(command, cwd=folder, check=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    compileall.compile_dir(folder / "lib", quiet=1)
    return seconds


def python(folder, code):
    return [sys.executable, "-c", f"import sys; sys.path[0] = {str(folder / 'lib')!r}\n{code}"]


def row(name, ours, theirs):
    return [name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"]


def reading(folders, scratch):
    for name, write in (("rows", statements), ("mixed statements", mixed_statements)):
        (path := scratch / "statements.csp").write_text(write(STATEMENTS))
        turns = [race([[*python(each, LOAD), path] for each in folders], 1) for _ in range(3)]
        ours, theirs = (
            statistics.median(float(run.output) for run in own) for own in zip(*turns, strict=True)
        )
        yield row(
            f"reading {STATEMENTS:,} {name} ({STATEMENTS / ours:,.0f} a second)", ours, theirs
        )


def queens(folders):
    count = ["solve", "--count", "-D", "n=13", EXAMPLES / "queens.csp"]
    runs = race(
        [[*python(each, "from csp_cli.cli import main; main()"), *count] for each in folders], 15
    )
    assert {run.output for run in runs} == {"73712\n"}
    return row("counting 13-queens", *[run.seconds for run in runs])


def models(folders, suite, scratch):
    """Times are as benchmarks/suite.py counts them."""
    costs, finished = [], [0, 0]
    for name, files, recorded in instances(suite):
        path = flatten(files, our_configuration(), scratch / f"{name}.csp.fzn")
        code = "from csp_cli.cli.fzn import main; main()"
        runs = [solve([*python(each, code), "-f"], path, LIMIT) for each in folders]
        assert len({run.status for run in runs} - {None} | {recorded.get("status")} - {None}) <= 1
        costs.append([cost(run.seconds if run.status else None) for run in runs])
        finished = [n + bool(run.status) for n, run in zip(finished, runs, strict=True)]
        print(name, *[f"{run.seconds:.2f}" for run in runs], file=sys.stderr)
    means = map(statistics.geometric_mean, zip(*costs, strict=True))
    return row(f"{len(costs)} MiniZinc models (finished: {finished[0]} and {finished[1]})", *means)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("suite", type=Path, help="the folder that benchmarks/suite.py takes")
    parser.add_argument("--keep", type=Path, help="keep the builds here, and use what is there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = options.keep or Path(temporary)
        folders = {scratch / "now": "HEAD", scratch / options.commit: options.commit}
        built = [build(commit, folder) for folder, commit in folders.items() if not folder.exists()]
        rows = [row("a cold build, processor time", *built)] if len(built) == 2 else []
        rows += [*reading(folders, scratch), queens(folders)]
        rows.append(models(folders, options.suite, scratch))
    print_table(["", "Now", options.commit, "Ratio"], rows)


if __name__ == "__main__":
    main()
