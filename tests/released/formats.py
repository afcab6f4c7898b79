"""Reads each machine format, and compares an answer with the recorded one."""

import csv
import json
import re
from fractions import Fraction

# Recorded in place of wording, timings and statistics.
PLACEHOLDERS = {"<text>": str, "<number>": (int, float), "<any>": object}
# Objects under these keys go by the model's own names, so they may gain no key.
BY_NAME = {"solutions", "domains", "changed", "bindings"}
IN_ANY_ORDER = {"solutions", "constraints", "names", "violated", "places", "records"}


def matches(actual, expected, key=None):
    if isinstance(expected, dict):
        return (
            isinstance(actual, dict)
            and (list(actual) == list(expected) or key not in BY_NAME)
            and all(k in actual and matches(actual[k], v, k) for k, v in expected.items())
        )
    if isinstance(expected, list):
        if not isinstance(actual, list) or len(actual) != len(expected):
            return False
        if key in IN_ANY_ORDER:
            table = [[matches(a, e, key_within(key)) for a in actual] for e in expected]
            return all(map(any, table)) and all(map(any, zip(*table, strict=True)))
        return all(map(matches, actual, expected))
    if expected in PLACEHOLDERS:
        return isinstance(actual, PLACEHOLDERS[expected])
    return type(actual) is type(expected) and actual == expected


def key_within(key):
    """A solution is an object by name, but the lists inside it keep their order."""
    return "domains" if key in BY_NAME else None


def as_data(value):
    """A Python value as JSON that still tells a fraction from a text, and a tuple from a list."""
    if isinstance(value, Fraction):
        return {"fraction": str(value)}
    if isinstance(value, tuple):
        return {"tuple": as_data(list(value))}
    if isinstance(value, list):
        return [as_data(each) for each in value]
    if isinstance(value, dict):
        return {name: as_data(each) for name, each in value.items()}
    return value


def lines(text, comment="#"):
    return [line for line in text.splitlines() if not line.startswith(comment)]


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def plain_solutions(text):
    blocks = "\n".join(lines(text)).strip("\n").split("\n\n")
    return {"solutions": [block for block in blocks if block]}


def csv_solutions(text):
    header, *rows = lines(text)
    return {"header": header, "solutions": rows}


def csv_records(text):
    header, *rows = csv.reader(lines(text))
    return {
        "columns": {name: place for place, name in enumerate(header)},
        "records": [dict(zip(header, row, strict=True)) for row in rows],
    }


def flatzinc(text):
    *blocks, verdict = "\n".join(lines(text, "%")).split("----------")
    return {
        "solutions": [sorted(block.strip().splitlines()) for block in blocks],
        "verdict": verdict.strip(),
        "statistics": dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", text, re.MULTILINE)),
    }


READERS = {
    "status only": lambda text: None,
    "text": str,
    "lines": lines,
    "lines before comments": lambda text: [line.partition("#")[0].strip() for line in lines(text)],
    "columns": lambda text: [re.split(r" {2,}", line.strip()) for line in lines(text)],
    "places": lambda text: {"places": re.findall(r"^\S+:\d+:(?= )", text, re.MULTILINE)},
    "json": json.loads,
    "json lines": json_lines,
    "plain solutions": plain_solutions,
    "jsonl solutions": lambda text: {"solutions": json_lines(text)},
    "csv solutions": csv_solutions,
    "csv records": csv_records,
    "flatzinc": flatzinc,
}
