"""Runs the installed commands among a release's stored files, with its plug-in installed."""

import json
import os
import shlex
import sys
from contextlib import ExitStack
from pathlib import Path
from subprocess import PIPE, CompletedProcess, Popen
from tempfile import TemporaryDirectory

LAUNCHER = Path(__file__).resolve().with_name("launcher.py")
SCRIPT = """
import sys
from importlib.metadata import entry_points
del sys.argv[0]
sys.exit(entry_points(group="console_scripts")[sys.argv[0]].load()())
"""


class Commands(ExitStack):
    """Has a home folder and a bytecode cache of its own. Closing it ends what it started."""

    def __init__(self, release):
        super().__init__()
        self._stored = release / "stored"
        self.home = Path(self.enter_context(TemporaryDirectory()))
        folders = "HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME", "PYTHONPYCACHEPREFIX"
        paths = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), self._stored / "plugin"]
        self.environment = {
            **os.environ,
            **dict.fromkeys(folders, str(self.home)),
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPATH": os.pathsep.join(os.path.realpath(path) for path in paths if path),
        }
        self._launcher = self._spawn([sys.executable, "-P", LAUNCHER], stderr=None)

    def run(self, line, stdin=""):
        """Run a command line to its end."""
        (self.home / "stdin").write_bytes(stdin.encode())
        request = json.dumps([str(self.home), *shlex.split(line)])
        print(request, file=self._launcher.stdin, flush=True)
        status = int(self._launcher.stdout.readline())
        out, err = ((self.home / name).read_text("utf-8") for name in ("stdout", "stderr"))
        return CompletedProcess(line, status, out, err)

    def start(self, line):
        """Start a command line in a new interpreter, with pipes to talk to it."""
        name, *arguments = shlex.split(line)
        program = [] if name == "python" else ["-c", SCRIPT, name]
        return self._spawn([sys.executable, *program, *arguments], stderr=PIPE)

    def _spawn(self, command, stderr):
        pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": stderr, "encoding": "utf-8"}
        process = self.enter_context(
            Popen(command, cwd=self._stored, env=self.environment, **pipes)
        )
        self.callback(process.kill)
        return process
