"""Python's own data in, and records out."""

import inspect
import json
import pickle
import subprocess
import sys
from datetime import date, time
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import polars
import pytest
from command_line import EXAMPLES

import csp_cli
from csp_cli import Budget, ModelError

TEXT = """data staff = "staff.csv" key name
domain hours[staff] in 0..10
forall p in staff: hours[p] <= staff.most[p]
sum(hours) = 12
minimize sum(hours[p] * staff.wage[p] for p in staff)
"""
ROWS = [{"name": "Ann", "most": 8, "wage": 0.1}, {"name": "Bob", "most": 9, "wage": 1.234}]
PLAN = [{"staff": "Ann", "hours": 8}, {"staff": "Bob", "hours": 4}]


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        iter(ROWS),
        [
            {**each, "wage": Decimal(str(each["wage"])), "most": numpy.int8(each["most"])}
            for each in ROWS
        ],
        pandas.DataFrame(ROWS),
        pandas.DataFrame(ROWS, index=[7, 3]).astype({"wage": "float32", "most": float}),
        pandas.DataFrame(ROWS).set_index("name").convert_dtypes(),
        polars.DataFrame(ROWS),
        polars.DataFrame(ROWS).cast({"wage": polars.Float32}),
    ],
)
def test_a_table_from_python_is_read_exactly(table):
    result = csp_cli.solve(csp_cli.loads(TEXT, data={"staff": table}))
    assert result.objective == Fraction("5.736")
    assert result.records("hours") == result.records("staff") == result.tables["hours"] == PLAN
    assert result.dataframe("hours").to_dict("records") == PLAN
    assert result.dataframe("hours", library="polars").to_dicts() == PLAN


@pytest.mark.parametrize("read", [pandas.read_csv, polars.read_csv])
def test_an_example_s_data_as_dataframes_gives_the_same_optimum(read):
    folder = EXAMPLES / "wedding"
    frames = {each.stem: read(each) for each in folder.glob("*.csv")}
    model = csp_cli.loads((folder / "wedding.csp").read_text(), data=frames)
    assert csp_cli.solve(model).objective == 24


def test_a_row_with_no_key_is_told_by_its_first_cells():
    text = 'data pairs = "p.csv"; domain b in 0..1; forall r in pairs: b = r.size'
    rows = [{"who": "Ann", "size": 1}, {"who": "Bo", "size": 2}]
    [culprit] = csp_cli.explain(csp_cli.loads(text, data={"pairs": rows})).constraints
    assert (json.dumps(culprit.bindings), f"{culprit.bindings['r']}") == ('{"r": 2}', "2 (Bo, 2)")


def test_dates_and_times():
    text = """data days = "d.csv" key day
        domain x[days] in 0..999; forall d in days: x[d] = days.opens[d]"""
    rows = [{"day": date(2027, 3, 4), "opens": time(9, 30)}]
    for table in (
        rows,
        pandas.DataFrame(rows).astype({"day": "datetime64[s]"}),
        polars.DataFrame(rows),
    ):
        result = csp_cli.solve(csp_cli.loads(text, data={"days": table}))
        assert result.records("x") == [{"days": "2027-03-04", "x": 570}]


@pytest.mark.parametrize("wage", [None, float("nan"), pandas.NA, float("inf"), [1], "cheap"])
def test_a_bad_cell_is_an_error_at_its_row(wage):
    with pytest.raises(ModelError, match="row 2, 'wage'"):
        csp_cli.loads(TEXT, data={"staff": [ROWS[0], {**ROWS[1], "wage": wage}]})


def test_no_file_is_read_without_a_folder(tmp_path, monkeypatch):
    pandas.DataFrame(ROWS).to_csv(tmp_path / "staff.csv", index=False)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ModelError, match="reads no file"):
        csp_cli.loads(TEXT)
    with pytest.raises(ModelError, match="is not a table"):
        csp_cli.loads(TEXT, data={"staff": {"name": ["Ann"]}})
    assert csp_cli.solve(csp_cli.loads(TEXT, folder=tmp_path)).records("hours") == PLAN


@pytest.mark.parametrize(
    ("value", "term", "expected"),
    [
        (numpy.int64(3), "c", 3),
        (1e-7, "c * 10^8", 10),
        (Fraction(2, 3), "3c", 2),
        (True, "if c then 1 else 0", 1),
        (numpy.array([[0.1, 2], [3, 4]], dtype="float32"), "10 * c[1, 1] + c[2, 1]", 4),
        (pandas.Series([4, 5]), "sum(c)", 9),
        ((1, 2, 3), "c[3]", 3),
        (range(2, 5), "sum(i for i in c)", 9),
        ({4, 1}, "sum(i for i in c)", 5),
        ("2 + 2", "c", 4),
    ],
)
def test_constants(value, term, expected):
    model = csp_cli.loads(f"let c = 0; domain x in 0..99; x = ({term})", defines={"c": value})
    assert csp_cli.solve(model).solutions == [{"x": expected}]


def test_records_name_each_dimension():
    text = "enum city = {a, b}; domain go[city, city] in 0..0; domain n[0..1], k[0..1] in 1..1"
    result = csp_cli.solve(csp_cli.loads(text))
    assert result.records("go")[1] == {"city1": "a", "city2": "b", "go": 0}
    assert result.records("n", "k") == [{"index": 0, "n": 1, "k": 1}, {"index": 1, "n": 1, "k": 1}]
    with pytest.raises(ModelError, match="not over the same"):
        result.records("n", "go")
    with pytest.raises(ModelError, match="no table 'm'"):
        result.records("m")
    assert pickle.loads(pickle.dumps(result)) == result


def test_whatever_takes_a_budget_takes_a_time_limit():
    functions = [
        each for each in map(vars(csp_cli).get, csp_cli.__all__) if inspect.isfunction(each)
    ]
    takers = [own for each in functions if "budget" in (own := inspect.signature(each).parameters)]
    assert len(takers) > 10
    assert all("time_limit" in each for each in takers)
    model, budget = csp_cli.load(EXAMPLES / "zebra.csp"), Budget()
    for function in csp_cli.solve, csp_cli.filter, csp_cli.explain, csp_cli.repair, csp_cli.trace:
        assert function(model, budget=budget, time_limit=0).stopped_by == "time limit"
    assert csp_cli.filter(model, budget=budget).stopped_by is None


def test_a_plain_solve_imports_none_of_it():
    script = """import sys; from csp_cli.cli import app
app.run(['solve', sys.argv[1]]); print(*sys.modules)"""
    out = subprocess.check_output([sys.executable, "-c", script, EXAMPLES / "zebra.csp"], text=True)
    parts = {part for name in out.splitlines()[-1].split() for part in name.split(".")}
    assert "lark" in parts
    assert not parts & {
        "numpy",
        "pandas",
        "polars",
        "cpmpy",
        "IPython",
        "xcsp3",
        "pyexpat",
        "magic",
    }


@pytest.mark.parametrize("value", [date(2026, 1, 2), 1j, Decimal("NaN")])
def test_another_kind_of_object_is_no_constant(value):
    with pytest.raises(ModelError, match="which is no constant"):
        csp_cli.loads("let n = 1; domain x in 0..n", defines={"n": value})


@pytest.mark.parametrize(
    ("table", "value"),
    [
        (pandas.DataFrame({"w": numpy.array([16777216], "float32")}), 16777216),
        ([{"w": Fraction(1, 4)}], Fraction(1, 4)),
        ([{"w": numpy.timedelta64(90 * 60 * 10**9, "ns")}], 90),
    ],
)
def test_a_cell_keeps_its_value(table, value):
    model = csp_cli.loads('data t = "t.csv"; real x in 0..10^9; x = t.w[1]', data={"t": table})
    assert csp_cli.solve(model).solutions == [{"x": value}]


def test_arguments_that_make_no_sense_are_refused():
    model = csp_cli.loads("domain x in 1..2")
    with pytest.raises(ModelError, match="a dict cannot be read as a file"):
        csp_cli.check(model, {"x": 1})
    with pytest.raises(ModelError, match="at least 1"):
        csp_cli.trace(model, limit=0)
