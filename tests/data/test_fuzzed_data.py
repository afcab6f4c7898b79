"""Whatever a table holds, and whatever a model does with it, only a ModelError escapes."""

import zipfile
from datetime import date, time
from io import BytesIO
from random import Random

from fuzzing import ROUNDS, SEED, Rationed, exercise, mutants, trying
from openpyxl import Workbook
from with_data import load_with

import csp_cli
from csp_cli import Source

USES = """data t = "t.csv" key name; domain w in t; bool on[t]; minimize w.v; show w, on
forall r in t where has(r.day) and r.day > "2027-01-01": on[r] = r.ok
"""
TEXTS = [
    'Week 1\n\nname,v,ok,day\nAnn,12.50,x,2027-03-15\n"Li, Bo","1,234.5",,15/03/2027\n3,€4,no,\n',
    "sep=;\r\n;name;v;ok;day\r\n0;a;1.234,5;ja;1 Mar 27\r\n1;b;09:30;TRUE;01.02.2027\r\n;;;;\r\n",
    "name\tv\tok\tday\na\t15%\t1\t\nb\t-1e3\t0\t3/4/27\n",
]
ROWS = ['[{"name": "a", "v": 1.5, "ok": true, "day": null}, {"name": 2, "v": "9:30", "ok": [1]}]']
STRAYS = [
    *'\n\r,;\t|"#%=€[]{}\0\x1b\u202e\ud800²',
    "#N/A",
    "1e9999",
    "9" * 5000,
    "Total",
    "NaN",
    "\\ud800",
]

TABLES = {
    "t": "name,v,ok,team,a,b\na,1,x,p,0,2\nb,2.5,,q,1,0\nc,3,y,p,,4\n",
    "u": "id,who,n\n2,b,1\n1,a,\n",
}
DECLARATIONS = """data t = "t.csv" key name; data u = "u.csv" key id; data r = "u.csv"
enum e = {a, "b"}; enum g = distinct(t.team); domain w, x[e] in t; domain j in u; bool on[t]
let f(p) = p.v; domain n in 0..2
"""
TERMS = [
    *("w", "j", "a", '"b"', '"p"', '"1"', "n", "1", "t", "u", "r", "e", "g", "x", "on", "true", "[]"),
    *("T.v", "T.team", "T.who", "T.ok", "T.n", "T[T]", "t[T, T]", "t[.., T]", "t[T, ..]", "x[T]"),
    *("on[T]", "t.v[T]", "f(T)", "(T + T)", "(T - T)", "(T * 2)", "(T = T)", "(T < T)", "(T in T)"),
    *("(T..T)", "{T, T}", "[T, T]", "(T union T)", "(T intersect T)", "(if T then T else T)"),
    *("(if n = 1 then T else T)", "has(T)", "distinct(T)", "sum(T)", "max(T)", "len(T)", "count(T)"),
    *("[T for p in T]", "[p.v for p in t where p.team = T]", "[p for p in r where p.who = T]"),
    *("alldifferent(T, T)", "circuit(T)", "count(T, T, n)", "disjunctive(T, T, T)", "inverse(T, T)"),
    *("table([T, T], [[T, T]])", "bin_packing_load(T, T, T)", "(T and T)", "(not T)"),
]  # fmt: skip
STATEMENTS = [
    "T = T",
    "let k = T; show k",
    "domain z[T] in T",
    "forall p in T: p = T",
    "minimize T",
]


def grown(form, chance, depth):
    choices = TERMS if depth else TERMS[:17]
    return "".join(
        grown(chance.choice(choices), chance, depth - 1) if c == "T" else c for c in form
    )


def tried(source):
    with trying(source.data):
        exercise(load_with(USES, t=source), source.data)
        return 1
    return 0


def test_delimited_text():
    assert sum(tried(Source("t.csv", data)) for data in mutants(TEXTS, STRAYS)) > ROUNDS // 100


def test_json():
    for data in mutants(ROWS, STRAYS):
        tried(Source("t.json", data))
        with trying(data):
            constants = Source("c.json", data[1:-1] if isinstance(data, str) else data)
            csp_cli.load(Source("m.csp", "let v = 1; domain x in 0..1; x < v or ok"), constants)


def test_workbooks():
    book = Workbook()
    for row in ["name", "v", "ok", "day"], ["a", time(9, 30), "x", date(2027, 3, 15)], [2, 1.5]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save(saved := BytesIO())
    archive, chance, accepted = zipfile.ZipFile(saved), Random(SEED), 0
    part = "xl/worksheets/sheet1.xml"
    strays = ["0", "-1", "1e999", "99999999", "A", "XFD1048576", "C", "e", "b", "d", "str"]
    for data in list(mutants([archive.read(part).decode()], strays))[::5]:
        with zipfile.ZipFile(damaged := BytesIO(), "w") as new:
            for name in archive.namelist():
                new.writestr(name, data if name == part else archive.read(name))
        accepted += tried(Source("t.xlsx", damaged.getvalue()))
        raw = bytearray(saved.getvalue())
        raw[chance.randrange(len(raw))] = chance.randrange(256)
        tried(Source("t.xlsx", bytes(raw)))
    assert accepted


def test_any_use_of_names():
    chance, accepted = Random(SEED), 0
    for _ in range(ROUNDS):
        text = grown(chance.choice(STATEMENTS), chance, chance.randint(1, 2))
        with trying(text):
            model = load_with(DECLARATIONS + text, r=TABLES["u"], **TABLES)
            exercise(model, text)
            csp_cli.solve(model, count_only=True, limit=5, budget=Rationed())
            accepted += 1
    assert accepted > ROUNDS // 50
