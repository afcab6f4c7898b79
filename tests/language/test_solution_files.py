"""The solutions that `csp check` reads."""

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import ModelError
from csp_cli.frontends.solutions import solutions_in

MODEL = "enum c = {red, blue}; domain wa in c; domain x, solutions[1..2], g[1..2, 0..1] in 0..9"
GRID = {"g[1,0]": 1, "g[1,1]": 2, "g[2,0]": 3, "g[2,1]": 4}


def read(data):
    model = csp_cli.load(Source("m.csp", MODEL))
    found = solutions_in(Source("s", data), model)
    return [{variable.name: value for variable, value in each.items()} for each in found]


@pytest.mark.parametrize(
    "data",
    [
        '{"status": "sat", "count": 2, "solutions": [{"x": -3, "wa": "blue"}, {"x": 40}]}',
        '[{"x": -3, "wa": 2},\n {"x": 40}]',
        '{"x": -3, "wa": "blue"}\n{"x": 40}\n',
        "# found\nx = -3  # here\n# still the first\nwa = blue\n \n\nx=40",
        'x = −3; wa = "blue";\r\n\r\nx\N{NO-BREAK SPACE}=\t40\r\n'.encode("utf-16"),
        '[{"x": -3, "wa": "blue"}, {"x": 40}]'.encode("utf-8-sig"),
    ],
)
def test_formats(data):
    assert read(data) == [{"x": -3, "wa": 2}, {"x": 40}]


@pytest.mark.parametrize(
    "data",
    [
        '{"g": [[1, 2], [3, 4]]}',
        '{"g[1]": [1, 2], "g[2,0]": 3, "g[2,1]": 4}',
        "g = [[1, 2],  # first row\n\n     [3, 4]]",
        "g[2] = [3, 4]\ng[1, 0] = 1\ng[1,1] = 2",
    ],
)
def test_grids(data):
    assert read(data) == [GRID]


def test_a_variable_may_be_called_solutions():
    expected = [{"solutions[1]": 1, "solutions[2]": 2}]
    assert read('{"solutions": [1, 2]}') == expected
    assert read('{"solutions": [{"solutions": [1, 2]}]}') == expected


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("‸", "no solution"),
        ("‸# unsatisfiable", "no solution"),
        ("‸[]", "no solution"),
        ('‸{"status": "unsat", "solutions": []}', "no solution"),
        ("x = 1\n‸waa = red", "did you mean 'wa'"),
        ('{"x": 1,\n ‸"z": 1}', "no variable 'z'"),
        ("‸g[3, 0] = 1", "g[1..2, 0..1]"),
        ("‸x[1] = 1", "not an array"),
        ("x = 1\n‸x = 1", "twice"),
        ('{"x": 1, ‸"x": 2}', "twice"),
        ("g[1] = [1, 2]\n‸g[1,1] = 2", "twice"),
        ("g = ‸[1, 2, 3, 4]", "2 lists of 2"),
        ("x = ‸[1]", "integer"),
        ("x = ‸1.5", "integer"),
        ("x = ‸red", "integer"),
        ('{"x": ‸true}', "integer"),
        ('{"x": ‸1.5}', "integer"),
        ("wa = ‸bleu", "did you mean 'blue'"),
        ("x = 1 ‸2", "end of the line"),
        ("x =‸\n1", "a value"),
        ("‸x 1", "name = value"),
        ("g = ‸[[1, 2], [3, 4]\nx = 1", "never closed"),
        ('{"x": 1‸', "not valid JSON"),
        ("[‸1]", "must be an object"),
        pytest.param("‸" + "[" * 100_000, "limit", id="deep JSON"),
        pytest.param("x = ‸" + "9" * 5000, "limit", id="long number"),
        pytest.param('‸{"x": ' + "9" * 5000 + "}", "limit", id="long JSON number"),
    ],
)
def test_mistakes(marked, words):
    before = marked.partition("‸")[0].split("\n")
    with pytest.raises(ModelError) as caught:
        read(marked.replace("‸", ""))
    assert words in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location[:3] == ("s", len(before), len(before[-1]) + 1)
