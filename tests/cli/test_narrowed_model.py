"""`csp filter --format csp`: what it prints must load, and have the same solutions."""

import io
import random

import pytest
from command_line import EXAMPLES, csp
from random_models import Writer, all_assignments, load, random_text

import csp_cli
from csp_cli.base.intset import IntSet
from csp_cli.model.results import FilterResult
from csp_cli.report import open_report

AWKWARD = {
    "cells": "domain g[-1..0, 2..3] in -2..2\ng[-1, 2] < g[0, 3] - 1; g[0, 2] = 1; g[-1, 3] != 0",
    "enum": "enum c = {r, g, b}\ndomain x, y, z, q[1..2] in c\nx = r; y != x; q[1] > y; show q, y",
    "empty arrays": "domain none[1..0], c[1..2, 5..2], x in 1..len(none) + 3\nx > sum(none) + 1",
    "keywords": "enum for = {mod, div, and}\ndomain IN, or[1..2], min in for\nor[1] < or[2] < IN",
    "labels": 'domain x in 1..5\n“a # b”: x > 1\n‘say "hi"’: x < 5\n"\x1b[m\ttab": x != 3',
    "undefined": "domain y, i in 0..3\ny = 0 or 6 div y = 3\nmaximize [4, 5][i] + 0 * (1 div y)",
    "repeated": "enum c = {r, g}\ndomain x in 0..9\ndomain x, y, y in c\ndomain y in 2..7 # again",
    "used first": "x < y # why\n% old\ndomain x, # one\n y in 1..3; minimize y, -x",
    "unsat": "enum c = {r, g}\ndomain x, q[1..2] in c\nno: x > g",
    "declared empty": "domain x, q[1..2] in 1..0",
    "no variables": "1 < 2",
    "long": "domain x in 1..400\nx mod 3 = 0",
}


def answers(model):
    result = csp_cli.solve(model, limit=None)
    labels = [each.origin.label for each in model.constraints if each.origin.label]
    solutions = sorted(map(repr, result.solutions))
    return solutions, result.objective, labels, [each.name for each in model.variables]


def printed(model, result, stream=io.StringIO):
    out = stream()
    open_report("csp", out, io.StringIO()).filtered(model, result)
    return out.getvalue()


@pytest.mark.parametrize("seed", range(200))
def test_random_models_keep_their_solutions(seed):
    rng = random.Random(seed)
    text = random_text(rng, variables=2, constraints=1) + "\ndomain q[0..1] in -1..3\n"
    model = load(text + Writer(rng, ["a", "q[0]", "q[1]"]).condition(2))
    result = csp_cli.filter(model)
    narrowed = load(printed(model, result))
    assert all_assignments(narrowed) == all_assignments(model)
    if result.status == "consistent":
        left = csp_cli.filter(narrowed, "nc").domains
        assert not any(left[name] - result.domains[name] for name in result.domains)


@pytest.mark.parametrize("level", ["gac", "sac"])
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.csp")), ids=lambda path: path.stem)
def test_examples_keep_their_solutions(path, level):
    outcome = csp("filter", path, "--level", level, "--format", "csp")
    assert (outcome.status, outcome.err) in ((0, ""), (1, ""))
    if path.stem not in ("launch", "job-shop", "roster"):  # These have too many to list.
        assert answers(load(outcome.out)) == answers(csp_cli.load(path))


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_models_keep_their_solutions(write, name):
    outcome = csp("filter", write(AWKWARD[name]), "--format", "csp", "--stats")
    assert outcome.status == (name in ("unsat", "declared empty"))
    assert answers(load(outcome.out)) == answers(load(AWKWARD[name]))
    assert max(map(len, outcome.out.splitlines())) <= 100


def test_files_and_defines_are_written_in(write):
    data = write("let n = (2) # size", "data.csp")
    model = write("domain a, b, c, q[1..2] in 1..n\nup: q[1] < q[2] < c\n")
    assert csp("filter", data, model, "-D", "n=1 + 2 # three", "--format", "csp").out == (
        "let n = 1 + 2 # size\n\n"
        "domain a, b in 1..3\ndomain c in {3}\ndomain q[1..2] in 1..2\nq[1] = 1\nq[2] = 2\n"
        "up: q[1] < q[2] < c\n\n# consistent: gac removed 6 values\n"
    )


@pytest.mark.parametrize("domains", [{}, {"x": IntSet.between(1, 3), "y": IntSet.between(1, 4)}])
def test_cut_short_filter_is_still_the_same_model(domains):
    model = load("domain x, y in 1..4\nx < y")
    text = printed(model, FilterResult("unknown", "sac", domains, 0, {}, "time limit"))
    assert "# unknown" in text
    assert answers(load(text)) == answers(model)


def test_unread_model_prints_nothing(write):
    outcome = csp("filter", write("false"), "--format", "csp", "--time-limit", "1e-9")
    assert (outcome.status, outcome.out) == (3, "")
    assert "time limit" in outcome.err


def test_terminal_gets_no_control_characters():
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    model = load(AWKWARD["labels"])
    assert "\x1b" not in printed(model, csp_cli.filter(model), Terminal)


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_only_filter_has_the_format(write, command):
    assert csp(command, write("true"), "--format", "csp").status == 2
