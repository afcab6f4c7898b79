"""Damaged input, and all that the commands do with a model that is accepted.

CSP_FUZZ_ROUNDS makes the fuzz tests longer, and CSP_FUZZ_SEED gives them other input.
"""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from random import Random

import csp_cli
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.report import FORMATS, open_report
from csp_cli.report.formats.traces import JsonLinesTrace

ROUNDS = int(os.environ.get("CSP_FUZZ_ROUNDS", "1500"))
SEED = int(os.environ.get("CSP_FUZZ_SEED", "1"))


class Rationed(Budget):
    """Counts checks in place of seconds, so that a run stops at the same place every time."""

    def __init__(self, checks: int = 200) -> None:
        super().__init__()
        self._left = checks

    def check(self) -> None:
        self._left -= 1
        if self._left < 0:
            self.interrupt()
        super().check()


@contextmanager
def trying(data: str | bytes) -> Iterator[None]:
    """A refusal is an answer. Anything else fails the test, and shows the input."""
    try:
        yield
    except (ModelError, Stopped):
        pass
    except Exception as failure:
        failure.add_note(f"on {data!r}")
        raise


def pieces(text: str) -> list[str]:
    return re.findall(r"\w+|\.\.|[<>!=-]+|\s|.", text)


def mutants(seeds: Sequence[str], strays: Sequence[str]) -> Iterator[str | bytes]:
    chance = Random(SEED)
    stock = [piece for seed in seeds for piece in pieces(seed) if piece != " "] + list(strays)
    words = [piece for piece in stock if piece.isalnum()]
    for _ in range(ROUNDS):
        parts = pieces(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(parts))
            if parts[at].isalnum():  # A word for a word often parses, and so reaches further.
                parts[at] = chance.choice(words)
            else:
                parts[at : at + chance.randint(0, 2)] = [chance.choice(["", chance.choice(stock)])]
        text = "".join(parts)
        yield text[: chance.randint(0, len(text))] if chance.random() < 0.1 else text
    for _ in range(ROUNDS // 10):
        yield chance.randbytes(chance.randrange(12))


def exercise(model: Model, data: str | bytes) -> None:
    """Solve and filter, and explain or trace. Whichever of them finish must agree."""
    chance, out = Random(ascii(data)), io.StringIO()
    report = open_report(chance.choice(FORMATS), out, out)
    verdicts = set()
    for search in ("dfs", "learn"):
        with trying(data):
            solved = csp_cli.solve(model, limit=2, search=search, budget=Rationed())
            verdicts.add(solved.status)
            report.begin(model, several=True)
            for solution in solved.solutions:
                report.solution(solution)
            report.solved(solved)
    with trying(data):
        level = chance.choice(["nc", "ac", "gac", "gac", "sac", "1ac", "spac", "pc", "polysa"])
        filtered = csp_cli.filter(model, level, budget=Rationed(50))
        verdicts.add(filtered.status)
        report.filtered(model, filtered)
    with trying(data):
        if chance.random() < 0.5:
            explained = csp_cli.explain(model, budget=Rationed())
            verdicts.add({"explained": "unsat", "nothing": "sat"}.get(explained.status, "unknown"))
            report.explained(explained)
        else:
            tell = JsonLinesTrace(out, out).event
            verdicts.add(csp_cli.trace(model, tell, max_events=50, budget=Rationed()).status)
    assert "unsat" not in verdicts or not verdicts & {"sat", "optimal"}, data
