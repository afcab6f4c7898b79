"""Check that each way of installing gives a `csp` that works outside the checkout.

The wheel is built from the sdist, as pip would do it, so one compilation tests both.
"""

import json
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
THREE_VALUES = 'include "globals.mzn"; array[1..3] of var 1..3: x; constraint alldifferent(x);'


def run(*command, folder, given=None):
    return subprocess.run(
        command, cwd=folder, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def install_and_try(name, requirement, folder):
    home = folder / name
    venv.create(home, with_pip=True)
    started = time.monotonic()
    quietly = ["--quiet", "--disable-pip-version-check"]
    run(home / "bin/python", "-m", "pip", "install", *quietly, requirement, folder=folder)
    seconds = time.monotonic() - started
    csp = home / "bin/csp"
    zebra = run(csp, "example", "zebra", folder=folder)
    solved = json.loads(run(csp, "solve", "--all", "--format", "json", folder=folder, given=zebra))
    filtered = json.loads(run(csp, "filter", "--format", "json", folder=folder, given=zebra))
    found = solved["count"], solved["solutions"][0]["zebra"], filtered["removed"]
    if found != (1, 5, 62):
        sys.exit(f"the install from the {name} gets the zebra puzzle wrong: {found}")
    run(csp, "trace", "--html", "zebra.html", folder=folder, given=zebra)
    if run(csp, "solve", "--count", "--jobs", "2", folder=folder, given=zebra).strip() != "1":
        sys.exit(f"the install from the {name} counts wrongly with two jobs")
    (folder / "three.mzn").write_text(THREE_VALUES)
    solver = run(csp, "minizinc", folder=folder).strip()
    if run("minizinc", "--solver", solver, "-a", "three.mzn", folder=folder).count("x = ") != 6:
        sys.exit(f"the install from the {name} does not serve MiniZinc")
    print(f"the {name} installs in {seconds:.0f} s, and works")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(sys.executable, "-m", "build", "--outdir", folder, CHECKOUT, folder=folder)
        [wheel] = folder.glob("*.whl")
        install_and_try("wheel", wheel, folder)
        if "--wheel-only" not in sys.argv:
            install_and_try("git-url", f"git+{CHECKOUT.as_uri()}", folder)


if __name__ == "__main__":
    main()
