"""Check that each way of installing gives a `csp` that works outside the checkout.

The wheel is built from the sdist, as pip would do it, so one compilation tests both. It is then
installed as on a machine with no compiler, and tried with the newest and the oldest dependencies
that it allows.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import time
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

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


def oldest_dependencies() -> list[str]:
    """Each dependency, with those of the extras, pinned to the lower bound that it must have."""
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = []
    extras = project["optional-dependencies"]
    for each in map(Requirement, project["dependencies"] + extras["cluster"] + extras["cpmpy"]):
        [oldest] = [bound.version for bound in each.specifier if bound.operator == ">="]
        if not each.marker or each.marker.evaluate():
            pins.append(f"{each.name}=={oldest}")
    return pins


def install(home: Path, *requirements: str | Path, compiler: bool) -> None:
    python = home / "bin/python"
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements]
    if compiler:
        run(*pip, folder=home)
    else:
        run(*pip, "--only-binary", ":all:", folder=home, path=python.parent)


def smoke_test(home: Path, *options: str) -> str:
    return run(home / "bin/python", CHECKOUT / ".ci/smoke.py", *options, folder=home).strip()


def install_and_try(requirement: str | Path, home: Path, *, compiler: bool) -> None:
    venv.create(home, with_pip=True)
    started = time.monotonic()
    install(home, requirement, compiler=compiler)
    seconds = time.monotonic() - started
    print(f"{Path(requirement).name} installs in {seconds:.0f} s, and {smoke_test(home)}")


def downgrade_and_try(home: Path) -> None:
    pins = oldest_dependencies()
    install(home, *pins, compiler=False)
    print(f"With {', '.join(pins)}, {smoke_test(home, '--extras')}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        wheel = built_wheel(folder)
        if sys.platform == "linux":
            wheel = repaired(wheel)
        install_and_try(wheel, folder / "from-wheel", compiler=False)
        downgrade_and_try(folder / "from-wheel")
        if "--wheel-only" not in sys.argv:
            install_and_try(f"git+{CHECKOUT.as_uri()}", folder / "from-git", compiler=True)


if __name__ == "__main__":
    main()
