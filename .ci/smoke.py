"""Try the installed `csp` on any platform, with nothing on the PATH but its own folder.

Run it with the Python that `csp` is installed in. MiniZinc is tried too, if it is there.
With `--extras`, so are CPMpy and a Dask cluster on loopback.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

SCRIPTS = sysconfig.get_path("scripts")
# A C `long` has 32 bits on Windows, and its streams do not default to UTF-8.
WIDE = "domain größe, y in 0..10^15\ngröße + y = 10^15\ngröße - y = 2 * 10^12\n"
# Few enough reals for a sample of vertices, and enough of them for HiGHS.
FEW_REALS = "real x, y in 0..4\nx + 2y <= 3\nx - y >= 1\n"
MANY_REALS = """
real x[1..30] in 0..9
forall i in 1..29: x[i+1] >= x[i] + 0.1
minimize x[30]
"""
FLATZINC = "var 1..3: x :: output_var;\nconstraint int_lt(2, x);\nsolve satisfy;\n"
XCSP3 = '<instance><variables><var id="x"> 1 </var></variables></instance>'
MINIZINC = 'include "globals.mzn"; array[1..3] of var 1..3: x; constraint alldifferent(x);'


def run(*command: str, given: str = "") -> str:
    return subprocess.run(
        command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True
    ).stdout


def csp(*arguments: str, given: str = "") -> str:
    return run(str(Path(SCRIPTS, "csp")), *arguments, given=given)


def answer(*arguments: str, given: str) -> Any:
    return json.loads(csp(*arguments, "--format", "json", given=given))


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"{what}: expected {wanted!r}, and found {found!r}")


def try_solving() -> None:
    zebra = csp("example", "zebra")
    solutions = answer("solve", "--all", given=zebra)["solutions"]
    expect("the zebra's house", [each["zebra"] for each in solutions], [5])
    expect("values filtered", answer("filter", given=zebra)["removed"], 62)
    csp("trace", "--html", "zebra.html", given=zebra)
    expect("a trace's page", "</html>" in Path("zebra.html").read_text("utf-8"), True)
    queens = answer("solve", "--count", "--jobs", "2", "-D", "n=8", given=csp("example", "queens"))
    expect("queens, by two jobs", queens["count"], 92)
    [model, *_] = csp("example", "wedding", "--to", "wedding").splitlines()
    expect("an example with data", answer("solve", model, given="")["objective"], 24)
    [model, *_] = csp("example", "ward-roster", "--to", "ward").splitlines()
    for name in "plan.html", "plan.xlsx":
        csp("solve", model, "--output", name)
    checked = answer("check", model, "--solution", "plan.xlsx", given="")
    expect("a workbook, read back", checked["objective"], [1, 11066])
    [wide] = answer("solve", given=WIDE)["solutions"]
    expect("wide values", wide, {"größe": 501 * 10**12, "y": 499 * 10**12})
    expect("reals", answer("solve", given=csp("example", "diet"))["objective"], "3843/1700")
    expect("a few reals", answer("solve", "--algorithm=hsa", given=FEW_REALS)["status"], "sat")
    many = answer("solve", "--stats", given=MANY_REALS)
    expect("many reals", many["objective"], "29/10")
    expect("pivots after HiGHS's proposal", many["stats"]["pivots"], 0)
    clash = answer("solve", "--stats", "--expect=unsat", given=MANY_REALS + "x[30] - x[1] <= 2")
    expect("pivots after HiGHS's dual ray", clash["stats"]["pivots"], 0)
    # Only a terminal loads these, and with them Rich and prompt_toolkit.
    run(sys.executable, "-c", "import csp_cli.report.terminal, csp_cli.cli.shell.prompt")


def try_other_front_ends() -> None:
    lines = csp("solve", "--format", "xcsp", given=XCSP3).splitlines()
    expect("XCSP3", lines[0], "s SATISFIABLE")
    import csp_cli

    model = csp_cli.loads(
        'data t = "t.csv" key name; bool on[t]; sum(on) = 1', data={"t": [{"name": "Ann"}]}
    )
    expect("Python's data", csp_cli.solve(model).records("on"), [{"t": "Ann", "on": True}])


def try_cpmpy() -> None:
    import cpmpy

    from csp_cli.cpmpy import CPM_csp

    tours = CPM_csp(cpmpy.Model(cpmpy.Circuit(cpmpy.intvar(0, 3, shape=4)))).solveAll()
    expect("tours, from CPMpy", tours, 6)


def try_a_cluster() -> None:
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        solve = "solve", "--cluster", cluster.scheduler_address
        queens = answer(*solve, "--count", "-D", "n=8", given=csp("example", "queens"))
        expect("queens, on a cluster", queens["count"], 92)
        best = answer(*solve, given="domain x in 1..5\nmaximize x\n")
        expect("an optimum, on a cluster", best["objective"], 5)


def try_minizinc(minizinc: str | None) -> None:
    solver = csp("minizinc").strip()
    Path("three.fzn").write_text(FLATZINC)
    executable = json.loads(Path(solver).read_text("utf-8"))["executable"]
    expect("FlatZinc", run(executable, "three.fzn"), "x = 3;\n----------\n")
    if minizinc:
        Path("three.mzn").write_text(MINIZINC)
        expect("MiniZinc", run(minizinc, "--solver", solver, "-a", "three.mzn").count("x = "), 6)


def main() -> None:
    minizinc, start = shutil.which("minizinc"), Path.cwd()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(PATH=SCRIPTS, XDG_CACHE_HOME=scratch, LOCALAPPDATA=scratch)
        os.chdir(scratch)
        try:
            try_solving()
            try_other_front_ends()
            try_minizinc(minizinc)
            if "--extras" in sys.argv:
                try_cpmpy()
                try_a_cluster()
        finally:
            os.chdir(start)  # Windows cannot remove the current folder.
    print("csp works", "with MiniZinc" if minizinc else "(MiniZinc is not here to try)")


if __name__ == "__main__":
    main()
