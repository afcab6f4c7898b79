"""The table reader, with no knowledge of the names that it will find."""

import csv
import io
import random
from fractions import Fraction

import pytest
from fuzzing import mutants, trying

from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.frontends.tables import read_table

AWKWARD = ["Ann", "a, b", "c; d", '12" pipe', "two\nlines", "#7", "größe", "3", "-2.5", ""]


def grid(data):
    table = read_table(Source("t", data))
    return [[cell.text for cell in row] for row in [table.header, *(r.cells for r in table.rows())]]


def numbers(data):
    table = read_table(Source("t", data))
    return [table.number(cell) for row in table.rows() for cell in row.cells]


def test_what_the_csv_module_writes_is_read_back():
    for seed in range(400):
        rng = random.Random(seed)
        header = rng.sample(["name", "wage", "max shifts", "Rate (€/h)"], rng.randint(2, 4))
        rows = [[rng.choice(AWKWARD) for _ in header] for _ in range(rng.randint(1, 5))]
        out, spare = io.StringIO(), [""] * rng.randint(0, 2)
        separator = rng.choice(",;\t|")
        writer = csv.writer(
            out,
            delimiter=separator,
            lineterminator=rng.choice(["\r\n", "\n"]),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        out.write(f"sep={separator}\n" * (seed % 5 == 0))
        writer.writerows([["Staff list", *spare], []][: rng.randint(0, 2)])
        for place, row in enumerate([header, *rows]):
            index = [str(place - 1) if place else ""] * (seed % 3 == 0)
            writer.writerows([index + row + spare, spare][: rng.randint(1, 2)])
        data = out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        assert grid(data) == [header, *[row for row in rows if any(row) or seed % 3 == 0]], seed


def test_a_cell_knows_its_place():
    table = read_table(Source("t", 'a,b\r\n"x\r\ny",z\r\n'))
    [row] = table.rows()
    assert table.error(row.cells[1], "").location[:3] == ("t", 3, 4)


@pytest.mark.parametrize(
    ("written", "number"),
    [
        *[(each, 3) for each in ("3", "+3", "3.0", "3,0", "03", "0.3e1", "3,00E+00")],
        *[(each, 1234567) for each in ("1,234,567", "1.234.567", "1\u202f234\u202f567")],
        *[(each, 1234567) for each in ("1'234'567", "12,34,567", "1 234 567,00")],
        *[(each, Fraction(2469, 2)) for each in ("1,234.5", "1.234,5", "1234,500")],
        ("−,5", Fraction(-1, 2)),
        ("0.125", Fraction(1, 8)),
        ("1e3", 1000),
        *[(each, None) for each in ("1,23,4", "1.2.3", "12 34", "1,234.567.8", "1/2", "e3", "-")],
        *[(each, None) for each in ("1 234,567,890", "nan", "1_000", "9" * 5000)],
    ],
    ids=lambda value: str(value)[:20],
)
def test_numbers(written, number):
    assert numbers(f"a;b\n{written};0") == [number, 0]


@pytest.mark.parametrize(
    ("data", "first"),
    [
        ("a,b\n1.234,2", Fraction(617, 500)),
        ('a,b\n"1,234",2.5', 1234),
        ('a,b\n1.234,2\n"2,5",1', 1234),
        ("a;b\n1.234;2,5", 1234),
        ("a;b\n1,234;2,5", Fraction(617, 500)),
        ("a;b\n1.234;2\n2.5;1", Fraction(617, 500)),
        ("a\tb\n1,234\t2\n1,234,567\t1", 1234),
    ],
)
def test_other_cells_tell_the_decimal_sign(data, first):
    assert numbers(data)[0] == first


def test_truth_values():
    table = read_table(Source("t", "a,b,c,d\nTRUE,false,WAHR,maybe"))
    assert [table.truth(cell) for cell in next(table.rows()).cells] == [True, False, True, None]


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("‸", "no table"),
        ("a;b\n‸1.234;2", "two ways"),
        ("a;b\n‸1,234;2", "two ways"),
        ("a;b\n‸1.234;2.5", "two ways"),
        ('a,b\n‸"1,234",2', "two ways"),
        ('a,b\n‸1.234,"2,5"', "two ways"),
        ("a;b\n‸1.234;1\n2,5;1\n2.5;1", "two ways"),
        ("‸a;b,c\n1;2,5", "sep=;"),
        ("a,b\n1,‸#DIV/0!", "spreadsheet error"),
        ("a,b\n‸1", "one cell for each name"),
        ("a,b\n‸1,2,3", "one cell for each name"),
        ("a,,b\n1,‸2,3", "no name"),
        ("‸7\na,b\n1,2", "header comes after"),
    ],
)
def test_mistakes(marked, words):
    before = marked.partition("‸")[0].split("\n")
    with pytest.raises(ModelError) as caught:
        numbers(marked.replace("‸", ""))
    assert words in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.location[:3] == ("t", len(before), len(before[-1]) + 1)


def test_damaged_tables():
    seeds = ['Title,,\n,a,"b c"\n0,1.5,"x ""y"""\n', "sep=;\nx[a,1];b\r\n1.234;2,5\r\n#N/A;1e3"]
    for data in mutants(seeds, [*'"\n\t|,;[]\\^-', "9" * 30]):
        with trying(data):
            header, *rows = grid(data)
            assert all(len(row) == len(header) for row in rows)
            numbers(data)
