"""Try the installed `csp` on any platform, with nothing on the PATH but its own folder.

Run it with the Python that `csp` is installed in. MiniZinc is tried too, if it is there.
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
FLATZINC = "var 1..3: x :: output_var;\nconstraint int_lt(2, x);\nsolve satisfy;\n"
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
    [wide] = answer("solve", given=WIDE)["solutions"]
    expect("wide values", wide, {"größe": 501 * 10**12, "y": 499 * 10**12})
    expect("reals", answer("solve", given=csp("example", "diet"))["objective"], "3843/1700")
    run(sys.executable, "-c", "import csp_cli.polyhedron.proposals")  # Small models skip HiGHS.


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
            try_minizinc(minizinc)
        finally:
            os.chdir(start)  # Windows cannot remove the current folder.
    print("csp works", "with MiniZinc" if minizinc else "(MiniZinc is not here to try)")


if __name__ == "__main__":
    main()
