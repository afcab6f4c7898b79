"""Two ways to run `csp`: in this process, which is quick, and in a real one."""

import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from csp_cli.cli import app

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMAND = [sys.executable, "-m", "csp_cli"]
FZN_COMMAND = [sys.executable, "-c", "from csp_cli.cli.fzn import main; main()"]
# Only so that a hang fails the test. Nothing is timed.
PATIENCE = 120


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self) -> Any:
        return json.loads(self.out)


def csp(*arguments: object) -> Outcome:
    out, err = io.StringIO(), io.StringIO()
    digits = sys.get_int_max_str_digits()
    with redirect_stdout(out), redirect_stderr(err):
        status = app.run([str(each) for each in arguments])
    sys.set_int_max_str_digits(digits)  # A run lifts it, and other tests must not inherit that.
    return Outcome(status, out.getvalue(), err.getvalue())


def start(*arguments: object, env: dict[str, str] | None = None, **streams: Any):
    """A real process. Its streams are pipes unless they are given."""
    # An unbuffered Python would hide every missing flush.
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        env={**inherited, **(env or {})},
        encoding="utf-8",
        **{**dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE), **streams},
    )


def finish(process: subprocess.Popen[str], stdin: str | None = None) -> Outcome:
    with process:
        try:
            out, err = process.communicate(stdin, timeout=PATIENCE)
        finally:
            process.kill()
    return Outcome(process.returncode, out, err)


def spawn(*arguments: object, stdin: str = "", env: dict[str, str] | None = None) -> Outcome:
    return finish(start(*arguments, env=env), stdin)
