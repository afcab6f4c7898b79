"""The models in cases/, each of which says what it must give.

A line `#! ARGUMENTS => JSON` runs `csp ARGUMENTS --format json FILE`, and the output must hold all
that the JSON does, with solutions in any order. Three keys are not output: "exit" is the exit
status, "stderr" lists patterns to find there, and "or_refused" also allows a located error.
"""

import json
import re
import shlex
from pathlib import Path

import pytest
from command_line import csp

EXIT_OF_STATUS = {"unsat": 1, "invalid": 1, "nothing": 1, "unknown": 3}


def runs():
    for path in sorted(Path(__file__).with_name("cases").glob("*.csp")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line.startswith("#! "):
                arguments, _, expected = line.removeprefix("#! ").partition(" => ")
                yield pytest.param(path, arguments, expected, id=f"{path.stem}: {arguments}")


def part_of(actual, expected):
    """The actual value without the keys that the expected one does not mention."""
    if isinstance(actual, dict) and isinstance(expected, dict) and expected:
        return {key: part_of(actual[key], expected[key]) for key in expected if key in actual}
    return actual


def in_order(document):
    document.get("solutions", []).sort(key=lambda solution: json.dumps(solution, sort_keys=True))
    return document


@pytest.mark.parametrize(("path", "arguments", "expected_text"), list(runs()))
def test_case(path, arguments, expected_text):
    expected = in_order(json.loads(expected_text))
    outcome = csp(*shlex.split(arguments), "--format", "json", path)

    if expected.pop("or_refused", False) and outcome.status == 2:
        assert re.search(r":\d+:\d+: error", outcome.err)
        return
    status = expected.pop("exit", EXIT_OF_STATUS.get(expected.get("status"), 0))
    assert outcome.status == status, outcome.err
    for pattern in expected.pop("stderr", []):
        assert re.search(pattern, outcome.err)
    if expected:
        assert part_of(in_order(outcome.json), expected) == expected
