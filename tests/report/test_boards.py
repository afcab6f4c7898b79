"""Boards follow a model's structure, and show what a filter leaves."""

import re

import pytest
from command_line import EXAMPLES, csp
from random_models import load

import csp_cli
from csp_cli.report.boards import Chessboard, ConstraintGraph, Grid, LogicGrid, board_of

JIGSAW = """domain g[1..3, 1..3] in 1..3
forall i in 1..3: alldifferent(g[i]) and alldifferent(g[.., i])
alldifferent(g[i, i] for i in 1..3)
alldifferent(g[1, 1], g[1, 2], g[2, 1])
alldifferent(g[1, 3], g[2, 2], g[2, 3])
"""
PAIRS = "domain p[1..4] in 1..4\nforall i, j in 1..4 where i < j: p[i] != p[j]"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (JIGSAW, Grid),
        (PAIRS, Chessboard),
        (PAIRS.replace("i < j", "i + 1 = j"), ConstraintGraph),
        (
            "domain a, b, c, x, y, z in 1..3; alldifferent(a, b, c); alldifferent(x, y, z)",
            LogicGrid,
        ),
        ("domain queens[1..4] in 1..4; sum(queens) = 7", type(None)),
        ("domain sudoku[1..9, 1..9] in 1..99", type(None)),
    ],
)
def test_the_structure_decides(text, kind):
    assert type(board_of(load(text))) is kind


def test_boxes_are_the_alldifferents_that_tile_the_grid():
    assert board_of(load(JIGSAW)).boxes == []
    boxes = board_of(csp_cli.load(EXAMPLES / "sudoku.csp")).boxes
    pairs = {(box, at // 27, at % 9 // 3) for at, box in enumerate(boxes)}
    assert len(pairs) == len(set(boxes)) == 9


def drawn(name, *options):
    out = csp("filter", EXAMPLES / f"{name}.csp", *options, "--format", "rich").out
    domains = csp_cli.filter(csp_cli.load(EXAMPLES / f"{name}.csp"), *options[1:]).domains
    return re.sub(r"\x1b\[[\d;]*m", "", out), domains


def test_a_grid_has_the_candidates_of_each_cell():
    out, domains = drawn("harder-sudoku", "--level", "ac")
    rows = [re.findall(r"\d+", line)[1:] for line in out.splitlines() if "│" in line]
    assert [cell for row in rows for cell in row] == [
        "".join(map(str, x)) for x in domains.values()
    ]


@pytest.mark.parametrize(("name", "level"), [("zebra", "gac"), ("queens", "gac")])
def test_a_mark_stands_for_each_value_that_is_left(name, level):
    out, domains = drawn(name, "--level", level)
    rows = dict(re.findall(r"(\S+)((?: +[●○.]){5,})", out))
    left = {
        x: [v for v, mark in enumerate(row.split(), 1) if mark != "."] for x, row in rows.items()
    }
    assert left == {x: list(values) for x, values in domains.items()}


def test_a_graph_has_each_variable_with_its_values():
    out, domains = drawn("map-colouring")
    assert all(name in out for name in domains)
    assert out.count("green") == sum(2 in each for each in domains.values())


def test_a_board_that_does_not_fit_gives_way_to_the_table(monkeypatch):
    monkeypatch.setenv("COLUMNS", "24")
    assert "left" in drawn("sudoku", "--level", "nc")[0]
