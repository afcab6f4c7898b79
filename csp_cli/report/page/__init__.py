"""A trace as one HTML file that needs nothing else.

The script is given one JSON object:

    title, level, verdict
    files        [{name, lines: [[[class, text], ...], ...]}]
    variables    [{name, values: [[low, high], ...] or range: [min, max],
                   members: [name, ...] or null, colours: [colour, ...] or null, boolean}]
    board        null, or {kind, ...} as `_board` makes it
    constraints  [{name, file, first, last, terms: [[variable, offset], ...] or null}]
    events       [[kind, text, depth, variable, values, constraint, more, clues], ...]

A variable, a constraint or a file is given by its place in those lists, or -1. Lines count from 1.
`terms` are those of an alldifferent. `more` is a polygon's corners, or a solution's text. `clues`
are further constraints. Numbers that JavaScript could not hold exactly, and fractions, are strings.
"""

import json
import re
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from itertools import accumulate
from typing import TextIO

from csp_cli.base.files import write_whole
from csp_cli.base.intset import IntSet
from csp_cli.model.events import Event
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.traversal import shifted_terms
from csp_cli.report.boards import Board, Chessboard, ConstraintGraph, Grid, LogicGrid, board_of
from csp_cli.report.colours import named_colours
from csp_cli.report.files import check_not_read
from csp_cli.report.formats.plain import solution_lines
from csp_cli.report.formats.traces import TraceReport
from csp_cli.report.highlighting import tokens
from csp_cli.report.text import printable
from csp_cli.report.wording import quotation

_PLACEHOLDER = re.compile(r"\{\{(\w+)\}\}")
_LONGEST_STATEMENT = 200
_STYLES = ("page.css", "boards.css")
# Joined in this order into one script: the helpers, the views, and then what starts them.
_SCRIPTS = (
    "dom.js",
    "values.js",
    "timeline.js",
    "matching.js",
    "source.js",
    "boards.js",
    "grid.js",
    "reasons.js",
    "tree.js",
    "graph.js",
    "polygon.js",
    "solutions.js",
    "player.js",
    "main.js",
)


class PageTrace(TraceReport):
    def __init__(self, out: TextIO, err: TextIO, path: str) -> None:
        super().__init__(out, err)
        self._path = path
        self._model = Model((), (), (), ())
        self._level = ""
        self._events: list[Event] = []

    def begin(self, model: Model, level: str) -> None:
        if self._path != "-":
            check_not_read(model, self._path)
        self._model, self._level = model, level

    def event(self, event: Event) -> None:
        self._events.append(event)

    def conclude(self, verdict: str) -> None:
        data = _data(self._model, self._events) | {"level": self._level, "verdict": verdict}
        folder = files(__package__)
        style = "\n".join([(folder / name).read_text(encoding="utf-8") for name in _STYLES])
        scripts = [(folder / name).read_text(encoding="utf-8") for name in _SCRIPTS]
        script = "\n".join(['"use strict";', *scripts])
        parts = {
            "policy": _policy(style, script),
            "style": style,
            "script": script,
            # With no `<`, nothing in a model can end the element that holds it.
            "data": json.dumps(data, default=str, separators=(",", ":")).replace("<", "\\u003c"),
        }
        template = (folder / "template.html").read_text(encoding="utf-8")
        page = _PLACEHOLDER.sub(lambda match: parts[match[1]], template)
        if self._path == "-":
            self._out.write(page)
            return
        write_whole(self._path, page)
        self._err.write(f"{verdict}; written to {printable(self._path)}\n")


def _policy(style: str, script: str) -> str:
    """Lets the browser use this style and this script, and load or run nothing else."""
    style_hash, script_hash = (
        b64encode(sha256(each.encode()).digest()).decode() for each in (style, script)
    )
    return (
        f"default-src 'none'; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; "
        "base-uri 'none'; form-action 'none'"
    )


def _data(model: Model, events: Sequence[Event]) -> dict[str, object]:
    used = {id(each.constraint): each.constraint for each in events if each.constraint}
    used |= {id(clue): clue for each in events for clue in each.clues}
    # Each alldifferent can be looked at, even one that removed nothing.
    used |= {id(each): each for each in model.constraints[:1000] if shifted_terms(each.condition)}
    places = {key: place for place, key in enumerate(used)}
    lines = [text.split("\n") for _, text in model.files]
    return {
        "title": printable(", ".join(name for name, _ in model.files)) or "model",
        "files": [{"name": printable(name), "lines": _lines(text)} for name, text in model.files],
        "variables": list(map(_variable, model.variables)),
        "board": _board(board_of(model)),
        "constraints": [_constraint(each, model, lines) for each in used.values()],
        "events": [
            [
                each.kind,
                printable(each.text),
                each.depth,
                each.variable.index if each.variable else -1,
                _intervals(each.values) if isinstance(each.values, IntSet) else each.values,
                places.get(id(each.constraint), -1),
                each.polygon
                if each.solution is None
                else solution_lines(each.solution, model.shown),
                [places[id(clue)] for clue in each.clues],
            ]
            for each in events
        ],
    }


def _lines(text: str) -> list[list[tuple[str, str]]]:
    lines: list[list[tuple[str, str]]] = [[]]
    for name, piece in tokens(text.rstrip("\n")):
        for number, part in enumerate(piece.split("\n")):
            lines += [[]] if number else []
            lines[-1] += [(name, printable(part))] if part else []
    return lines


def _variable(variable: Variable) -> dict[str, object]:
    members = variable.enumeration.members if variable.enumeration else None
    extent = {"range": variable.real} if variable.real else {"values": _intervals(variable.domain)}
    names = {"name": variable.label, "members": members, "colours": named_colours(members or ())}
    return {**names, "boolean": variable.boolean, **extent}


def _board(board: Board | None) -> dict[str, object] | None:
    match board:
        case Grid(array, values, boxes):
            rows, columns = ([str(each) for each in array.indices(at)] for at in (0, 1))
            own: dict[str, object] = {
                "kind": "grid",
                "rows": rows,
                "columns": columns,
                "boxes": boxes,
            }
        case Chessboard(_, values):
            own = {"kind": "chessboard"}
        case LogicGrid(groups, values):
            members = [[title, [x.index for x in each]] for title, each in groups]
            own = {"kind": "logic", "groups": members}
        case ConstraintGraph(_, places, edges):
            return {"kind": "network", "places": places, "edges": edges}
        case _:
            return None
    return own | {"values": _intervals(values)}


def _constraint(constraint: Constraint, model: Model, lines: list[list[str]]) -> dict[str, object]:
    file, first, *_ = constraint.location
    place = next((at for at, (name, _) in enumerate(model.files) if name == file), -1)
    own = lines[place][first - 1 : first + _LONGEST_STATEMENT] if place >= 0 else []
    wanted = "".join(constraint.text.split())
    so_far = accumulate("".join(re.sub(r"#(?![=\\<>/]).*", "", line).split()) for line in own)
    more = next((at for at, text in enumerate(so_far) if wanted in text), 0)
    terms = shifted_terms(constraint.condition)
    return {
        "name": quotation(constraint),
        "file": place,
        "first": first,
        "last": first + more,
        "terms": terms and [[x.index, _exact(offset)] for x, offset in terms],
    }


def _intervals(values: IntSet) -> list[list[int | str]]:
    return [[_exact(low), _exact(high)] for low, high in values.intervals]


def _exact(number: int) -> int | str:
    return number if abs(number) < 2**52 else str(number)
