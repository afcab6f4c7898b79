"""Whatever has a name is matched by it, and never by its place."""

from fractions import Fraction

import pytest
from with_data import STAFF, YEARS, load_with, value_of

import csp_cli
from csp_cli import ModelError

TABLES = {
    "staff": STAFF,
    "years": YEARS,
    "some": "name\nzoë\nAnn\n",
    "jobs": "id,length,after\n3,30,\n1,45,3\n2,15,1\n",
    "off": "name,weight,shift\nZoë,2,late\nAnn,3,Early\nZoë,4,early\n",
    "km": "from,Zoë,late,Ann,Bo Li,early\nAnn,1,7,0,2,8\nBo Li,3,,4,0,9\nZoë,0,6,5,6,5\n",
}
PRELUDE = """data staff = "s.csv" key name; data years = "y.csv" key name; data off = "o.csv"
data some = "p.csv" key name; data jobs = "j.csv" key id; data km = "k.csv" key from
enum shift = {early, late}
"""
WHO = 'domain who in staff; who = "Zoë"\n'


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("[years.years[p] for p in staff]", {"Ann": 1, "Bo Li": 3, "Zoë": 5}),
        ("years.years[staff]", {"Ann": 1, "Bo Li": 3, "Zoë": 5}),
        ("sum(p.wage for p in staff where p.senior)", Fraction(55, 2)),
        (
            "[sum(r.weight for r in off where r.name = p) for p in years]",
            {"Zoë": 6, "Ann": 3, "Bo Li": 0},
        ),
        ("[count(p = r.name for r in off) for p in years]", {"Zoë": 2, "Ann": 1, "Bo Li": 0}),
        ("[p in some for p in staff]", {"Ann": True, "Bo Li": False, "Zoë": True}),
        ("[p for p in staff - some]", ["Bo Li"]),
        ("count(p = q for p in staff, q in some)", 2),
        ("[count(p.team = t for p in staff) for t in distinct(staff.team)]", {"a": 2, "B": 1}),
        ("count(r.shift = early for r in off)", 2),
        ('count(p.team in {"A", "b"} for p in staff)', 3),
        (
            "[has(p.limit) and p.limit > 1 for p in staff]",
            {"Ann": True, "Bo Li": False, "Zoë": False},
        ),
        ("[(p + 1).wage for p in staff where p + 1 in staff]", [11, 15]),
        ('[p for p in staff intersect {"Zoë", "ann"}]', ["Ann", "Zoë"]),
        ("[jobs.length[j.after] for j in jobs where has(j.after)]", [30, 45]),
        ('jobs.length["1"]', 45),
        ('km["Ann", late] + km["Zoë", "Bo Li"]', 13),
        ("[km[r.name, r.shift] for r in off]", [6, 8, 5]),
        ('sum(km["Ann", ..])', 18),
        ("sum(km[.., early])", 22),
        ("max(staff)", "Zoë"),
        ("who.wage + years.years[who]", 20),
        ("who.team", "a"),
        ('who.team = "a" and who.senior', True),
        ('km["Ann", who] + km[who, "Ann"] + km[who, who]', 6),
        ("[who = p for p in years]", {"Zoë": True, "Ann": False, "Bo Li": False}),
        ("who in some", True),
        ("(if who.senior then who else who - 1).wage", 15),
        ('count([who, who], "Zoë", 2)', True),
        ('table([who, 1], [["Ann", 1], ["Zoë", 1]])', True),
        ("alldifferent([p for p in some], who)", False),
        ("alldifferent([p for p in some], who - 1)", True),
        ('staff."Wage"["Bo Li"]', 11),
    ],
)
def test_values(term, expected):
    assert value_of(term, PRELUDE + WHO, **TABLES) == expected


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("disjunctive(x, years.years); forall p in staff: x[p] <= [0, 1, 4][p]", [0, 1, 4]),
        ("cumulative(x, years.years, [1, 1, 1], 1); forall p in staff: x[p] <= [0, 1, 4][p]", [0, 1, 4]),
        ("domain at[staff] in some; at[1] = at[2]; alldifferent(at[2], at[3])\n"
         "bin_packing_load(load, at, years.years); load[\"Zoë\"] = 5\n"
         "domain load[years] in 0..9; forall p in staff: x[p] = load[p]", [4, 0, 5]),
        ("domain next[staff] in years; circuit(next); next[\"Ann\"] = \"Zoë\"\n"
         "forall p in staff: x[p] = next[p].years", [5, 1, 3]),
    ],
)  # fmt: skip
def test_globals_match_their_lists_by_name(constraint, expected):
    model = load_with(f"{PRELUDE}domain x[staff] in 0..9; show x\n{constraint}", **TABLES)
    [found] = csp_cli.solve(model, limit=None).solutions
    assert list(found["x"].values()) == expected


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        ("forall p in staff: some.name[p] = p", "staff.csv:3:1", "no 'Bo Li' in 'some'"),
        ("some.name[who] = who", "staff.csv:3:1", "no 'Bo Li' in 'some'"),
        ("who.limit = 1", "staff.csv:3:15", "this cell of 'limit' is empty (needed by m.csp:5)"),
        ("sum(km[.., late]) > 1", "km.csv:3:9", "empty"),
        ("who.wages > 1", "staff.csv:1:1", "did you mean 'wage'?"),
        ("sum(staff.team) > 1", "staff.csv:2:15", "a number is needed"),
        ("all(staff.team)", "staff.csv:2:15", "a yes or a no"),
        ("sum(staff.senior) > 1", "staff.csv:2:11", "then 1 else 0"),
        ("forall r in off: staff.wage[r] > 1", "m.csp:5:29", "the rows of 'off' have no names"),
        ("jobs.length[1] > 1", "m.csp:5:13", 'jobs.length["1"]'),
        ("forall i in 1..3: jobs.length[i] > 1", "m.csp:5:31", "may be a name or a place"),
        ("domain j in jobs; j = 2", "m.csp:5:23", 'write "2"'),
        ("domain j in jobs; j in {1, 2}", "m.csp:5:24", "may be a name or a place"),
        ("forall j in jobs: 10 * j > 1", "m.csp:5:24", "write j.id"),
        ('domain z in {"Ann"}', "m.csp:5:14", "nothing here tells"),
        ('who = "Anne"', "m.csp:5:7", "did you mean 'Ann'?"),
        ("who = Ann", "m.csp:5:7", "unknown name"),
        ("forall p in staff: years.years[p + 1] > 0", "m.csp:5:32", "after the last of 'staff'"),
        ("domain who in years", "m.csp:5:8", "already a variable over 'staff'"),
        ("km[who] = 1", "m.csp:5:1", "a row and a column"),
    ],
)
def test_mistakes(text, place, said):
    with pytest.raises(ModelError) as caught:
        load_with(PRELUDE + WHO + text, **TABLES)
    assert said in f"{caught.value.message} {caught.value.hint}"
    assert str(caught.value.location) == place


def test_a_cell_that_no_value_of_a_variable_reaches_may_be_empty():
    text = PRELUDE + 'domain who in staff - {"Bo Li"}; maximize who.limit'
    assert csp_cli.solve(load_with(text, **TABLES)).solutions == [{"who": "Ann"}]


@pytest.mark.parametrize(
    ("text", "table", "said"),
    [
        ('let n = count(r.kind = "sow" for r in t)', "kind\nsaw\n", "no cell of 'kind' in 't' is 'sow'"),
        ("let s = distinct(t.kind)", "kind\nSaw\nSaw.\n", "'Saw.' and 'Saw' count as two names"),
        ("let n = count(a.kind = b.uses for a, b in t)", "kind,uses\nLathe,lathe\nLathe,Lahte\n", "'Lahte' is compared with 'Lathe'"),
        ("let n = count(a.kind = b.uses for a, b in t)", "kind,uses\nRoom 11,Room 12\n", None),
        ("let s = distinct(t.kind)", "kind\n1-2\n12\nA+\nA-\n", None),
    ],
)  # fmt: skip
def test_texts_that_match_nothing(text, table, said):
    warnings = load_with(f'data t = "t.csv"\n{text}', t=table).warnings
    assert [said in each.message for each in warnings] == ([True] if said else [])
