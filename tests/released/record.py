"""Fills in what a release's folder lacks, from the running build. It changes no recorded answer."""

import json
import os
import re
import sys
from contextlib import contextmanager, suppress
from importlib.metadata import distribution
from pathlib import Path

from . import answers
from .commands import Commands
from .releases import HERE

WORDING = {"message", "hint"}
MEASURES = {"stats", "statistics", "seconds"}


def masked(value, key=None, is_measure=False):
    """An answer with placeholders for its wording, timings and statistics."""
    if key in ("solutions", "columns"):
        return value
    if isinstance(value, dict):
        return {k: masked(v, k, is_measure or k in MEASURES) for k, v in value.items()}
    if isinstance(value, list):
        return [masked(each, key, is_measure) for each in value]
    if is_measure:
        return "<text>" if isinstance(value, str) else "<number>"
    if key in WORDING:
        return "<any>" if key == "hint" else "<text>"
    return value


def laid_out(value, indent=""):
    """JSON in which whatever fits in a line takes only one."""
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= 100 or len(indent) >= 8 or not isinstance(value, dict | list):
        return text
    inner = indent + "  "
    if isinstance(value, dict):
        parts = [f"{json.dumps(k)}: {laid_out(v, inner)}" for k, v in value.items()]
    elif any(isinstance(each, dict | list) for each in value):
        parts = [json.dumps(each, ensure_ascii=False) for each in value]
    else:
        return text
    return f"{text[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{text[-1]}"


@contextmanager
def editing(release, name):
    path = release / "recorded" / f"{name}.json"
    entries = json.loads(path.read_text("utf-8")) if path.exists() else {}
    yield entries
    path.parent.mkdir(exist_ok=True)
    path.write_text(laid_out(entries) + "\n", "utf-8")


def fill(entries, answer, found=()):
    """Answer each key that is null, and each found one that is missing."""
    for key in dict.fromkeys([*entries, *found]):
        if entries.get(key) is None:
            entries[key] = answer(key)


def record_api(api):
    for section in ("exports", "signatures", "fields", "attributes", "entry points"):
        api.setdefault(section, {})
    for prefix, module in answers.MODULES.items():
        api["exports"].setdefault(module.__name__, sorted(module.__all__))
        for path in (f"{prefix}.{name}" for name in module.__all__):
            if path == "csp_cli.Model":  # It is opaque.
                continue
            if hasattr(answers.public_object(path), "_fields"):
                api["fields"].setdefault(path)
            # Callers construct nothing of csp_cli.levels, and a type alias has no signature.
            if prefix == "csp_cli":
                with suppress(ValueError):
                    api["signatures"].setdefault(path, answers.signature(path))
    fill(api["signatures"], answers.signature)
    fill(api["fields"], lambda path: list(answers.public_object(path)._fields))
    groups = sorted(distribution("csp-cli").entry_points.groups)
    fill(api["entry points"], lambda group: sorted(answers.entry_points(group)), groups)


def record(release):
    os.chdir(release / "stored")
    with editing(release, "api") as api:
        record_api(api)
    with editing(release, "models") as models:
        fill(models, answers.model, sorted(path.name for path in Path("models").glob("*")))
    with editing(release, "solutions") as solutions:
        for name, case in solutions.items():
            if "status" not in case:
                case.update(answers.solution_file(name, case["model"]))
    with Commands(release) as commands:
        listing = commands.run("csp --help").stdout.partition("Commands:")[2].split("\n\n")[0]
        names = [f"csp {name}" for name in re.findall(r"^  (\S+)", listing, re.MULTILINE)]
        with editing(release, "flags") as flags:
            fill(flags, lambda name: answers.flags(commands, name), ["csp", *names, "fzn-csp"])
        with editing(release, "commands") as cases:
            for line, case in cases.items():
                if "status" not in case:
                    case.update(masked(answers.command(commands, line, case["read as"])))


if __name__ == "__main__":
    record(HERE / sys.argv[1])
