"""Solution files as spreadsheets, pandas and people save them."""

from fractions import Fraction

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import ModelError
from csp_cli.frontends.solutions import solutions_in

MODEL = csp_cli.load(
    Source(
        "m.csp",
        """
            enum staff = {ann, bob}; enum c = {red, blue}; let late = bob..bob
            domain x, y, ab, AB, g[1..2, 1..2], h[staff, 1..2], k[late] in 0..9
            domain on in 0..1; domain w in c; real u in 0..9
            """,
    )
)


def read(data, model=MODEL):
    found = solutions_in(Source("s", data), model)
    return [{variable.name: value for variable, value in each.items()} for each in found]


@pytest.mark.parametrize(
    "data",
    [
        "x,y\n3.0,4e0\n5,6.00",
        "x;y\n3,0;4\n5;6,0E+00",
        'X,Y\n"3,0",4\n5,6',
        "My plan\n\nx,y\n3,4\n5,6",
        "Plan, draft; two,\nWeek 12,\n,\nx,y,\n3,4,\n,,\n5,6,",
        "X\nx;y\n3;4\n5;6",
        "n = 2\nx,y\n3,4\n5,6",
        "sep=;\r\nx;y\r\n3;4\r\n5;6\r\n".encode("utf-8-sig"),
        "sep=|\nx|y\n3|4\n5|6",
        "x\ty\r\n3\t4\r\n5\t6\r\n".encode("utf-16"),
        ",x,y\n0,3,4\n1,5,6",
        '"","x","y"\n"1",3,4\n"2",5,6',
        "Unnamed: 0,x,y\n0,3,4\n1,5,6",
        ",,x,,y\n,,3,,4\n,,5,,6",
        "# found\nx,y\n3,4\n#1,2\n#TODO!, see\n#####\n#N/A is no value\n% so\n5,6",
        '[{"X": 3.0, "y": 4}, {"x": 5, "Y": 0.6e1}]',
        "X = 3.0\ny = 4\n\nx = 5\nY = 6e0",
    ],
)
def test_the_same_two_solutions(data):
    assert read(data) == [{"x": 3, "y": 4}, {"x": 5, "y": 6}]


@pytest.mark.parametrize(
    "data",
    [
        '"h[bob,1]",k[bob],w\n3,4,blue',
        "h[bob,1],k[2],w\n3,4,blue",
        "H[Bob, 1];K[BOB];W\n3;4;Blue",
        '"h[bob";"1]";"k[bob]";"w"\n3;4;2.0;',
        "h[bob, 1] = 3\nk[bob] = 4\nw = blue",
        '{"h[bob,1]": 3, "k[bob]": 4, "w": "blue"}',
    ],
)
def test_an_index_goes_by_name(data):
    assert read(data) == [{"h[2,1]": 3, "k[2]": 4, "w": 2}]


def test_an_exact_name_wins():
    assert read("AB,ab\n1,2") == [{"AB": 1, "ab": 2}]


def test_truth_values():
    assert read("on\nTRUE\nfalse\nWAHR\n0") == [{"on": 1}, {"on": 0}] * 2
    assert read('{"on": true}') == [{"on": 1}]


@pytest.mark.parametrize("separator", ",;\t")
def test_a_real_variable_keeps_its_decimal_point(separator):
    assert read("u|x\n1.234|1\n2/3|".replace("|", separator)) == [
        {"u": Fraction(617, 500), "x": 1},
        {"u": Fraction(2, 3)},
    ]


def test_any_index_will_do_where_no_variable_is_missing():
    model = csp_cli.load(Source("m.csp", "domain x, y, z in 0..9; show x, y"))
    assert read(",x,y\n7,3,4\nlast,5,6", model) == [{"x": 3, "y": 4}, {"x": 5, "y": 6}]


@pytest.mark.parametrize(
    "value",
    [
        *("#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"),
        *("#GETTING_DATA", "#NV", "#WERT!", "#VALEUR !", "#¡VALOR!", "#N/D", "#N/B", "#Н/Д"),
        *("#SAKNAS!", "#N/D!"),
    ],
)
@pytest.mark.parametrize(
    "layout",
    ["x,y\n1,2\n@,9", "x;y\n1;2\n9;@", "x\ty\n1\t2\n\t@", "x\n1\n@", ",x\n0,1\n@,2", "x = 1\n\n@"],
)
def test_an_error_value_in_any_cell(value, layout):
    with pytest.raises(ModelError, match="spreadsheet error") as caught:
        read(layout.replace("@", value))
    assert caught.value.location.line == 3


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("x,y\n‸#####,9", "spreadsheet error"),
        ("x,y\n‸#GREŠKA!,9", "spreadsheet error"),
        ("x,y\n1,‸Err:502", "spreadsheet error"),
        ("x,y\n‸#N/A", "spreadsheet error"),
        ("‸#REF!,y\n1,2", "spreadsheet error"),
        ("x,‸Ab\n1,2", "'ab' or 'AB'"),
        ("Plan\nx,‸yy\n1,2", "did you mean 'y'"),
        ("‸xx,yy\n1,2", "did you mean 'x'"),
        ("‸h[anne,1]\n1", "did you mean 'ann'"),
        ("‸h[red,1]\n1", "not a member of 'staff'"),
        ("‸h[1,ann]\n1", "h[1..2, 1..2]"),
        ("‸k[ann]\n1", "k[2..2]"),
        ("h[ann,1],x,y\n‸3,,4,", "two ways"),
        ("x;y\n‸1.000;2", "two ways"),
        ("x;y\n‸3,5;2", "an integer"),
        ("x\n‸3,5", "quotes"),
        ("x,y\n‸TRUE,2", "an integer"),
        ("x\n‸1e9999", "limit"),
        ("‸1,2\nx,y\n3,4", "header comes after"),
        ("‸red\nw\nblue", "header comes after"),
        ("‸bleu,2\nw,y\nred,4", "header comes after"),
        ("Plan\n‸x = 1\ny\n2", "header comes after"),
        (",y\n‸3,2", "no name"),
        (",y\n0,2\n‸4,2", "no name"),
        ("x,y\n1,2\n‸Total,2", "an integer"),
    ],
)
def test_mistakes(marked, words):
    before = marked.partition("‸")[0].split("\n")
    with pytest.raises(ModelError) as caught:
        read(marked.replace("‸", ""))
    assert words in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location[:3] == ("s", len(before), len(before[-1]) + 1)
