"""Runs an installed command many times, each in a fork, so that start-up is paid for once.

Each line of input is a JSON list: a folder with the file `stdin`, the command, and its arguments.
The files `stdout` and `stderr` are written there, and the answer is a line with the exit status.
"""

import json
import os
import sys
from importlib.metadata import entry_points
from pathlib import Path

import csp_cli


def main():
    scripts = entry_points(group="console_scripts")
    commands = {name: scripts[name].load() for name in ("csp", "fzn-csp")}
    model = csp_cli.load(csp_cli.Source("warm-up.csp", "domain x, y in 1..2; x < y"))
    csp_cli.solve(model)
    csp_cli.filter(model)
    # The commands must find sys.stdin and sys.stdout unused.
    with os.fdopen(os.dup(0)) as requests:
        for line in requests:
            folder, *sys.argv = json.loads(line)
            if not (child := os.fork()):
                for number, name in enumerate(("stdin", "stdout", "stderr")):
                    with Path(folder, name).open("wb" if number else "rb") as file:
                        os.dup2(file.fileno(), number)
                return commands[sys.argv[0]]()
            os.write(1, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
