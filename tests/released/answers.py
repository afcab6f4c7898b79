"""What the running build answers. The recorder writes it down, and the replay compares it."""

import inspect
import re
from importlib import import_module
from importlib.metadata import distribution
from operator import attrgetter
from pathlib import Path

import csp_cli
from csp_cli import Source

from .formats import READERS, as_data

MODULES = {"csp_cli": csp_cli, "levels": import_module("csp_cli.levels")}


def public_object(path):
    """An exported name, as `csp_cli.solve`, or one reached from a specimen, as `session.add`."""
    first, _, rest = path.partition(".")
    root = MODULES[first] if first in MODULES else _specimens()[first]
    return attrgetter(rest)(root) if rest else root


def _specimens():
    """An object of each type that is only handed out, or that gets its attributes when made."""
    source = Source("pair.csp", "domain x, y in 1..3; x < y")
    model, session, events = csp_cli.load(source), csp_cli.open_session(source), []
    shift = session.add("x != 1").shifts[0]
    step = session.why("y = 3").chain[-1]
    return {
        "session": session,
        "shift": shift,
        "step": step,
        "variable": step.variable,
        "constraint": step.constraints[0],
        "summary": csp_cli.trace(model, events.append),
        "event": events[0],
        "fault": csp_cli.check(model, Source("guess", "x = 2\ny = 1")).faults[0],
        "error": csp_cli.ModelError("wrong"),
        "stop": csp_cli.Stopped("interrupt"),
        "intset": shift.after,
    }


def signature(path):
    parameters = []
    for each in inspect.signature(public_object(path)).parameters.values():
        parameters.append({"name": each.name, "kind": each.kind.name})
        if each.default is not each.empty:
            is_plain = isinstance(each.default, int | float | str | None)
            parameters[-1]["default"] = each.default if is_plain else "<any>"
    return parameters


def entry_points(group):
    return {each.name: each for each in distribution("csp-cli").entry_points.select(group=group)}


def flags(commands, command):
    done = commands.run(f"{command} --help")
    assert done.returncode == 0, done.stderr
    options = re.findall(r"^ {1,6}(-.*?)(?:  |$)", done.stdout, re.MULTILINE)
    return sorted(set(re.findall(r"(?<!\S)--?\w[\w-]*", " ".join(options))))


def command(commands, line, reader):
    """A line may end in `< FILE`, to give that file as standard input."""
    line, _, path = line.partition(" < ")
    done = commands.run(line, Path(path).read_text("utf-8") if path else "")
    return {"status": done.returncode, "read as": reader, "output": READERS[reader](done.stdout)}


def model(name):
    result = csp_cli.solve(csp_cli.load(f"models/{name}"), limit=None)
    fields = "status", "found", "objective", "solutions"
    return as_data({field: getattr(result, field) for field in fields})


def solution_file(name, model):
    result = csp_cli.check(csp_cli.load(model), f"solutions/{name}")
    return {"model": model, "status": result.status, "checked": result.checked}
