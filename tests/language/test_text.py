"""Every way of saving and spelling a model gives the same Model."""

import codecs
import unicodedata

import pytest

import csp_cli
from csp_cli import Source
from csp_cli.base.errors import ModelError
from csp_cli.base.files import read_source

CLEAN = 'domain größe, y in 1..3\n"café": größe < y  # note\n2 * y != 4\n'


def summary(data):
    model = csp_cli.load(Source("m.csp", data))
    constraints = [(repr(each.condition), each.origin.label) for each in model.constraints]
    return [(each.name, each.domain) for each in model.variables], constraints


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        codecs.BOM_UTF16_LE + CLEAN.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace('"café"', "“café”").replace("*", "×").encode("cp1252"),
        CLEAN.replace('"café"', "„café“"),
        CLEAN.replace('"café"', "‘café’"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.rstrip(),
        unicodedata.normalize("NFD", CLEAN),
    ],
)
def test_ways_of_saving(data):
    assert summary(data) == summary(CLEAN)


@pytest.mark.parametrize(
    ("template", "spellings"),
    [
        ("x {} y", "= == #="),
        ("x {} y", "!= ≠ <> #\\="),
        ("x {} y", "< #<"),
        ("x {} y", "<= ≤ =< #<= #=<"),
        ("x {} y", "> #>"),
        ("x {} y", ">= ≥ #>="),
        ("x {} 1..2", "in IN ∈"),
        ("x {} 1..2", "not\tin NOT\tIn ∉"),
        ("x {0} y = {0}1e{0}1 + [{0}1][1]", "- − –"),
        ("x {} y = 1", "* × ·"),
        ("x {} y = 1", "^ **"),
        ("x {} y = 1", "div DIV"),
        ("{} x = 1", "not Not ¬"),
        ("x = 1 {} y = 1", "and AND ∧"),
        ("x = 1 {} y = 1", "or Or ∨"),
        ("x = 1 {} y = 1", "-> →"),
        ("x = 1 {} y = 1", "<-> ↔"),
        ("{}(x, y)", "alldifferent all_different AllDiff"),
    ],
)
def test_spellings(template, spellings):
    models = [summary("domain x, y in 0..3;" + template.format(s)) for s in spellings.split(" ")]
    assert all(each == models[0] for each in models)


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("x +\n y =\n\n 2", "x + y = 2"),
        ("x = 1 or  # why\n % and why\n y = 1", "x = 1 or y = 1"),
        ("(x\n + y) = 2", "x + y = 2"),
        ("a:\n x not in\n 1..\n 2", "a: x not in 1..2"),
        ("forall i in 1..2,\n j in 1..2 where\n i < j:\n x != j", "x != 2"),
        ("x = 1\n-y = 1", "x = 1; -y = 1"),
        ("#==== heading\nx = 1;; #<- a comment\n  % another", "x = 1"),
        ("x = [[1, ], [2 , -1,]][2, 1]", "x = 2"),
        ("x = 1 #comment", "x = 1"),
        ("table([x], [[1], # one\n [2],\n])", "table([x], [[1], [2]])"),
        ("table([x], ( # one\n [ [ 1 ] ,\n [02], ]))", "table([x], [[1], [1 + 1]])"),
    ],
)
def test_layout(written, plain):
    assert summary(f"domain x, y in 0..3\n{written}") == summary(f"domain x, y in 0..3\n{plain}")


@pytest.mark.parametrize(
    "name",
    ["IN", "or", "div", "then", "for", "where", "sum", "table", "e", "_1", "变量", "संख्या", "Ω2"],
)
def test_good_names(name):
    text = "domain N in 0..3\nN: N not in {0} and N div 2 * N = N\nforall N in 1..1: N = N\nshow N"
    assert summary(text.replace("N", name))[0][0][0] == name


def test_names_are_case_sensitive():
    assert len(summary("domain a, A in 0..1")[0]) == 2


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (CLEAN.encode("utf-16-le"), "byte-order mark"),
        ("1 ≤ 2 # ".encode() + b"\xff", "read as Windows-1252"),
        (codecs.BOM_UTF8 + b"\n\xff", "not valid UTF-8"),
        (b"int: n = 8;\nvar 1..n: x;\nconstraint x > 1;\nsolve satisfy;", "MiniZinc"),
    ],
)
def test_files_given_by_mistake(data, words):
    with pytest.raises(ModelError) as caught:
        summary(data)
    assert words in f"{caught.value.message} {caught.value.hint}"


def test_reading_a_path(tmp_path, monkeypatch):
    path = tmp_path / "m.csp"
    with pytest.raises(ModelError, match="no file"):
        read_source(path)
    with pytest.raises(ModelError, match="directory"):
        read_source(tmp_path)
    path.write_bytes(b"true")
    assert read_source(path) == (str(path), b"true")
    with pytest.raises(ModelError, match="cannot read"):
        read_source(path / "inside")
    monkeypatch.setattr("csp_cli.base.files.MAX_FILE_BYTES", 3)
    with pytest.raises(ModelError, match="limit"):
        read_source(path)
