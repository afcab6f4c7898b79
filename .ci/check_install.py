"""Check that each way of installing gives a `csp` that works outside the checkout.

The wheel is built from the sdist, as pip would do it, so one compilation tests both. It is then
installed as on a machine with no compiler.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def run(*command: str | Path, folder: Path, path: str | Path | None = None) -> str:
    env = os.environ | ({"PATH": str(path)} if path else {})
    return subprocess.run(
        command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def built_wheel(folder: Path) -> Path:
    run(sys.executable, "-m", "build", "--outdir", folder, CHECKOUT, folder=folder)
    [wheel] = folder.glob("*.whl")
    return wheel


def repaired(wheel: Path) -> Path:
    """Tagged for the oldest Linux that it can run on. It fails if there is none."""
    folder = wheel.parent
    tools = sysconfig.get_path("scripts")  # where patchelf is
    run(sys.executable, "-m", "auditwheel", "repair", wheel, folder=folder, path=tools)
    [portable] = folder.glob("wheelhouse/*manylinux*.whl")
    return portable


def install_and_try(requirement: str | Path, home: Path, *, compiler: bool) -> None:
    venv.create(home, with_pip=True)
    python = home / "bin/python"
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement]
    started = time.monotonic()
    if compiler:
        run(*pip, folder=home)
    else:
        run(*pip, "--only-binary", ":all:", folder=home, path=python.parent)
    seconds = time.monotonic() - started
    verdict = run(python, CHECKOUT / ".ci/smoke.py", folder=home).strip()
    print(f"{Path(requirement).name} installs in {seconds:.0f} s, and {verdict}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        wheel = built_wheel(folder)
        if sys.platform == "linux":
            wheel = repaired(wheel)
        install_and_try(wheel, folder / "from-wheel", compiler=False)
        if "--wheel-only" not in sys.argv:
            install_and_try(f"git+{CHECKOUT.as_uri()}", folder / "from-git", compiler=True)


if __name__ == "__main__":
    main()
