import io
import re
from textwrap import dedent

import pytest
from hand_built import COLOUR, Terminal, declare, model_of, reported, searched, solve_result

from csp_cli.base.intset import IntSet
from csp_cli.model.results import FilterResult
from csp_cli.report import open_report
from csp_cli.report.text import display_width

WIDE = IntSet.between(0, 10**6)


def picture(model, *solutions):
    """What is drawn above the verdict."""
    return searched("rich", model, *solutions)[0].partition("Satisfiable")[0]


def test_few_scalars_share_a_row():
    model = model_of(declare("x"), declare("wa", domain=COLOUR), declare("none", 0))
    assert picture(model, {"x": 3, "wa": "red", "none": []}) == dedent("""\
        ╭───┬─────┬──────╮
        │ x │  wa │ none │
        ├───┼─────┼──────┤
        │ 3 │ red │   [] │
        ╰───┴─────┴──────╯
        """)


def test_scalars_declared_together_share_a_column(monkeypatch):
    monkeypatch.setenv("COLUMNS", "24")
    lines = {"red": 1, "green": 1, "coffee": 2, "tea": 2}
    model = model_of(*(declare(name, line=line) for name, line in lines.items()))
    assert picture(model, model.solution([1, 2, 3, 4])) == dedent("""\
        ╭─────────┬──────────╮
        │ red   1 │ coffee 3 │
        │ green 2 │ tea    4 │
        ╰─────────┴──────────╯
        """)


def test_vector_has_its_indices():
    assert picture(model_of(declare("q", range(3))), {"q": [5, 6, 7]}) == dedent("""\
        ╭───┬─────────╮
        │   │ 0  1  2 │
        │ q │ 5  6  7 │
        ╰───┴─────────╯
        """)


def test_matrix_is_a_grid():
    model = model_of(declare("g", 2, range(-1, 1)))
    assert picture(model, {"g": [[1, 2], [3, 4]]}) == dedent("""\
        ╭───┬────────╮
        │ g │ -1   0 │
        ├───┼────────┤
        │ 1 │  1   2 │
        │ 2 │  3   4 │
        ╰───┴────────╯
        """)


def test_three_dimensions_are_a_grid_for_each_first_index():
    drawn = picture(model_of(declare("c", 2, 1, 2)), {"c": [[[5, 6]], [[7, 8]]]})
    assert re.findall(r"c\[\d\]|[5-8]", drawn) == ["c[1]", "5", "6", "c[2]", "7", "8"]


def test_solutions_that_fit_are_rows_of_one_table():
    model = model_of(declare("q", 2, domain=IntSet.between(1, 10)), declare("total"))
    assert picture(model, {"q": [1, 10], "total": 3}, {"q": [10, 2], "total": 4}) == dedent("""\
        ╭───────┬───────╮
        │ q     │ total │
        ├───────┼───────┤
        │  1 10 │     3 │
        │ 10  2 │     4 │
        ╰───────┴───────╯
        """)


@pytest.mark.parametrize("width", [24, 40, 80, 200])
@pytest.mark.parametrize(
    "declarations",
    [
        [declare("q", 70, domain=WIDE)],
        [declare("a_very_long_name_for_a_small_grid_of_numbers", 3, 30, domain=WIDE)],
        [declare("立方体", 2, 2, 2, 9, domain=WIDE), declare("none", 2, 0)],
        [declare(f"変数{number}", domain=WIDE) for number in range(47)],
    ],
)
def test_every_value_is_drawn_within_the_width(monkeypatch, declarations, width):
    monkeypatch.setenv("COLUMNS", str(width))
    model = model_of(*declarations)
    values = range(1000, 1000 + len(model.variables))
    drawn = picture(model, model.solution(values))
    assert sorted(map(int, re.findall(r"\d{4}", drawn))) == list(values)
    assert max(map(display_width, drawn.splitlines())) <= width


def test_huge_array_is_printed_plainly():
    assert picture(model_of(declare("q", 20_000)), {"q": [1] * 20_000}) == f"q = {[1] * 20_000}\n"


def test_long_run_of_grids_goes_on_plainly():
    drawn = picture(model_of(declare("g", 1, 1)), *[{"g": [[1]]}] * 500)
    assert drawn.startswith("Solution 1\n╭")
    assert drawn.endswith("Solution 500\ng = [[1]]\n")


def test_ascii_terminal_gets_ascii_borders():
    out = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    for several in (False, True):
        report = open_report("rich", out, out)
        report.begin(model_of(declare("x")), several)
        report.solution({"x": 1})
        report.solved(solve_result())
    out.seek(0)
    assert out.read().count("| 1 |") == 2


NARROWED = model_of(declare("x"), declare("wa", domain=COLOUR), declare("wide", domain=WIDE))
LEFT = {"x": IntSet.of([2, 3, 4]), "wa": IntSet.of([2]), "wide": IntSet([(1, 500), (502, 503)])}


def test_removed_values_are_told_apart_without_styles():
    out, _ = reported("rich", "filtered", NARROWED, FilterResult("consistent", "ac", LEFT, 9, {}))
    assert out == dedent("""\
        ╭──────┬────────────────┬────────────────────╮
        │      │ left           │ removed            │
        ├──────┼────────────────┼────────────────────┤
        │ x    │ 2 3 4          │ 1 5 6 7 8 9        │
        │ wa   │ green          │ red blue           │
        │ wide │ 1..500 502 503 │ 0 501 504..1000000 │
        ╰──────┴────────────────┴────────────────────╯
        Consistent: ac removed 9 values
        """)


@pytest.mark.parametrize(("no_colour", "style"), [("", "9;31"), ("1", "9")])
def test_removed_values_are_struck_out(monkeypatch, no_colour, style):
    if no_colour:
        monkeypatch.setenv("NO_COLOR", no_colour)
    out = Terminal()
    open_report("rich", out, out).filtered(NARROWED, FilterResult("consistent", "ac", LEFT, 9, {}))
    assert f"\x1b[{style}mblue\x1b[0m" in out.getvalue()


def test_scattered_domain_says_how_much_is_not_listed():
    left = {"x": IntSet.of(range(0, 2000, 2))}
    model = model_of(declare("x", domain=left["x"]))
    out, _ = reported("rich", "filtered", model, FilterResult("consistent", "ac", left, 0, {}))
    assert "and 950 more" in out
