"""What a cell is read as, from each kind of file."""

import json
import shutil
import subprocess
import zipfile
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from io import BytesIO

import pytest
from openpyxl import Workbook
from with_data import load_with, value_of

from csp_cli import ModelError, Source

DATA = 'data t = "t.csv" key name'


def workbook(*rows, merged=(), title="Plan", others=()):
    book = Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    for each in merged:
        book.active.merge_cells(each)
    for each in others:
        book.create_sheet(each)
    book.save(saved := BytesIO())
    return Source("t.xlsx", saved.getvalue())


def repacked(source, change):
    with zipfile.ZipFile(saved := BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        old = zipfile.ZipFile(BytesIO(source.data))
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/" in name else old.read(name))
    return Source(source.name, saved.getvalue())


def amounts(table):
    return value_of("[r.v + 0 for r in t where true]", DATA, t=table)


def refusal(table, term="[r.v + 0 for r in t]", declarations=DATA, **others):
    with pytest.raises(ModelError) as caught:
        value_of(term, declarations, t=table, **others)
    return f"{caught.value}; {caught.value.hint}"


@pytest.mark.parametrize(
    ("written", "number"),
    [
        *[("12.50", "25/2"), ("1e3", 1000), ("15%", "3/20"), ("15 %", "3/20"), ("−3", -3)],
        *[("€12.5", "25/2"), ("-$4", -4), ("$-4", -4), ("7 £", 7), ("1,234.5", "2469/2")],
        *[
            ("09:30", 570),
            ("8:30:30", "1021/2"),
            ("2:05 PM", 845),
            ("12:10 am", 10),
            ("26:00", 1560),
        ],
        *[("1 234 567", 1234567), ("１２", 12), ("007", 7)],
    ],
)
def test_numbers(written, number):
    assert amounts(f'name,v\na,"{written}"\n') == [Fraction(number)]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("name;v\na;1.234\n", "t.csv:2:3: '1.234' can be read two ways"),
        ("name;v\na;€1,234\n", "two ways"),
        ("name,v\na,$1\nb,€2\n", "t.csv:3:3: 'v' has amounts in both $ and €"),
        ("name,v\na,$€1\n", "a number is needed"),
        ("name,v\na,#DIV/0!\n", "spreadsheet error #DIV/0!"),
        ("name,v\na,1\na ,2\n", "t.csv:3:1: the key 'a' is already that of the row on line 2"),
        ("name,v\n,1\n", "this row has no 'name'"),
        ("name,v\na,1\nTotal,1\n", "the total of the rows above"),
        ("name,v\na,1\nname,v\nb,1\n", "the header is repeated"),
        ("name,V,v \na,1,2\nb,1,2\n".replace("V", "v"), "two columns are called 'v'"),
        ("a,x,y\nname,v,w\nb,1,2\n", "this may be a row of the table"),
        ("name,v\n" + "," * 5_000_001, "the limit of 5,000,000 cells"),
        ("name,v" + "\n" * 1_100_001, "the limit of 1,100,000 rows"),
    ],
    ids=lambda each: each[:30],
)
def test_refusals(table, said):
    assert said in refusal(table)


def test_other_cells_settle_a_decimal_sign():
    assert amounts("name;v\na;1.234 €\nb;12,50 €\n") == [1234, Fraction(25, 2)]


def test_conditions():
    cells = ["TRUE", "yes", "Y", "1", "X", "false", "No", "n", "0", ""]
    table = "name,v\n" + "".join(f"r{at},{each}\n" for at, each in enumerate(cells))
    assert (
        value_of("[not not r.v for r in t where true]", DATA, t=table) == [True] * 5 + [False] * 5
    )


DAYS = 'data t = "t.csv" key name; data off = "off.csv"'
LOOKUP = "[t.v[r.day] + 0 for r in off]"


@pytest.mark.parametrize(
    "days",
    [
        ("2027-03-04", "2027-03-15"),
        ("04/03/2027", "15/03/2027"),
        ("3/4/27", "3/15/27"),
        ("4.3.2027", "15.3.2027"),
        ("4 Mar 2027", "March 15, 2027"),
        ("2027-03-04 00:00:00", "Mon 15-Mar-27"),
    ],
)
def test_two_spellings_of_a_date_match(days):
    keys = "name,v\n03/04/2027,1\n04/03/2027,2\n15/03/2027,3\n"
    assert value_of(LOOKUP, DAYS, t=keys, off='day\n"{}"\n"{}"\n'.format(*days)) == [2, 3]


@pytest.mark.parametrize(
    ("key", "day"),
    [("2027-03-04", "04/03/2027"), ("04/03/2027", "2027-03-04"), ("4/3/2027", "3/4/2027")],
)
def test_a_date_that_can_be_read_two_ways(key, day):
    assert "two ways" in refusal(f"name,v\n{key},1\n", LOOKUP, DAYS, off=f"day\n{day}\n")


def test_the_values_of_a_workbook():
    values = [0.1 + 0.2, 1.234, 101.0, time(9, 30), timedelta(hours=26), "12,50", 1e-7]
    table = workbook(["Rates"], [], ["name", "v"], *enumerate(values), merged=["A1:B1"])
    assert amounts(table) == [
        Fraction(each) for each in ("0.3", "1.234", 101, 570, 1560, "12.5", "1e-7")
    ]
    keys = [101.0, date(2027, 3, 15), datetime(2027, 3, 15, 9, 30), True]
    names = value_of("[r for r in t where true]", DATA, t=workbook(["name"], *zip(keys)))
    assert names == ["101", "2027-03-15", "2027-03-15 09:30", "true"]


def test_a_merged_text_is_in_each_cell_that_it_covers():
    table = workbook(["name", "v"], ["a", "x"], ["b"], ["c"], merged=["B2:B3"])
    assert value_of("count(t.v)", DATA, t=table) == 2


HEAD = ["name", "v"]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (workbook(HEAD, ["a", "=1+1"]), "t.xlsx:2:2: Plan!B2: this formula has no stored value"),
        (workbook(HEAD, ["a", "#DIV/0!"]), "Plan!B2: this cell holds the spreadsheet error"),
        (workbook(HEAD, ["a", 1], ["b"]), "Plan!B3: this cell of 'v' is empty"),
        (workbook(HEAD, ["a", 8], ["b"], merged=["B2:B3"]), "for each or for all together"),
        (workbook(HEAD, ["a", "1.234"]), "two ways"),
        (workbook(HEAD, ["a", 1, None, 2]), "Plan!D2: this cell's column has no name"),
        (workbook(HEAD, others=["Notes"]), 'name one after \'sheet\': "Plan", "Notes"'),
        (workbook(), "there is no table"),
        (Source("t.xlsx", b"name,v"), "is not a workbook"),
        (Source("t.xlsx", workbook(HEAD).data[:-30]), "is damaged"),
        (repacked(workbook(HEAD), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "entities"),
        (Source("t.json", '{"name": "a"}'), "a list of objects"),
        (Source("t.json", '[{"name": "a", "v": [1]}]'), "t.json:1:21: this is no number"),
        (Source("t.json", '[{"name": "a", "v": 1}, {"name": "b"}]'), "t.json:1:25: this cell of 'v' is empty"),
        (Source("t.json", '[{"name": "a", "name": "b"}]'), "given twice"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)  # fmt: skip
def test_refusals_of_workbooks_and_json(table, said):
    assert said in refusal(table)


def test_a_stored_zero_is_no_value_where_the_writer_could_not_calculate():
    stale = repacked(
        workbook(HEAD, ["a", "=1+1"]),
        lambda xml: xml.replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>"),
    )
    assert b"<v>0</v>" in zipfile.ZipFile(BytesIO(stale.data)).read("xl/worksheets/sheet1.xml")
    assert "no stored value" in refusal(stale)


def test_a_sheet_costs_what_it_holds_and_not_what_it_claims():
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    table = repacked(
        workbook(HEAD, ["a", 1]),
        lambda xml: xml.replace(b"A1:B2", b"A1:XFD1048576").replace(b"</sheetData>", far),
    )
    assert amounts(table) == [1]


@pytest.mark.parametrize(
    ("filler", "said"), [(b" " * 64, "unpacks past the limit"), (b"<c />", "5,000,000 cells")]
)
def test_a_workbook_that_unpacks_to_too_much(filler, said):
    assert said in refusal(repacked(workbook(HEAD), lambda xml: xml + filler * 5_000_001))


def test_json_numbers_are_exact():
    rows = [{"name": 101, "v": 1.234}, {"v": "15%", "name": "b", "note": None}]
    assert amounts(Source("t.json", json.dumps(rows))) == [Fraction("1.234"), Fraction("0.15")]
    assert value_of("sum(t.v) + sum(r.v for r in t)", DATA, t=Source("t.json", "[]")) == 0


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_formulas_once_a_spreadsheet_has_saved_them(tmp_path):
    rows = HEAD, ["a", "=1/3*3"], ["b", "=B2-1"], ["c", '=IF(B2>0,"",1)'], ["d", "=1/B3"]
    (tmp_path / "t.xlsx").write_bytes(workbook(*rows).data)
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    subprocess.run(
        [*command, "--convert-to", "xlsx", "--outdir", "new", "t.xlsx"],
        cwd=tmp_path,
        check=True,
        timeout=120,
    )
    saved = Source("t.xlsx", (tmp_path / "new/t.xlsx").read_bytes())
    assert value_of('[t.v["a"] + 0, t.v["b"] + 0, 0 + has(t.v["c"])]', DATA, t=saved) == [1, 0, 0]
    assert "#DIV/0!" in refusal(saved, 'has(t.v["d"])')


def test_a_name_is_harmless_on_a_terminal():
    model = load_with(f"{DATA}; bool on[t]", t='name\n"a\x1b[31m\n\u202eb"\n')
    assert model.variables[0].label == "on[a\\x1b[31m b]"
