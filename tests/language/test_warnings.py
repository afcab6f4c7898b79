"""What is valid but almost never meant is pointed out, and what is meant is not."""

import re
from pathlib import Path

import pytest
from command_line import EXAMPLES, csp

import csp_cli
from csp_cli import ModelError, Source

ROOT = Path(__file__).parents[2]
PRELUDE = """
enum person = {ann, bob}; enum day = {mon, tue, wed}; enum shift = {off, early}
let n = 3; let w = [4, 4, 1]; let m = [[1, 2], [3, 4]]; let sets = [{1, 2}, {3}]
domain x, y, z, s[1..2], q[1..n], g[1..2, 1..2] in 0..9
domain b in 0..1; domain duty, work[person, day] in shift; domain boss[day] in person
"""


def load(text, **defines):
    return csp_cli.load(Source("names.csp", PRELUDE), Source("m.csp", text), defines=defines)


# `§` marks the place of the warning. The hint must have the second text in it.
SLIPS = [
    ("(x = 1\n §y = 2)", "x = 1 and y = 2"),
    ("(x <= 1 # a note\n §y <= 2)", "'1 * y'"),
    ("alldifferent(x + 1\n §y, z)", "comma"),
    ("alldifferent(x, 2\n §(y + 1))", "comma"),
    ("x = 3 §y = 2", "x = 3 and y = 2"),
    ("(x <= 1\n §-y <= 2)", "'and'"),
    ("x = [3 §-1, 2][y]", "'3, -1'"),
    ("maximize §z = x + y", "'maximize x + y'"),
    ("MINIMISE §x + y == z", "'minimize x + y'"),
    ("minimize x, §y <= 3", "'minimize y'"),
    ("maximize §x = 1 or y = 1", "'maximize (x = 1 or y = 1)'"),
    ("disjunctive(s, §{5, 2})", "[5, 2]"),
    ("let d = §{5, 2}; let e = d; disjunctive(s, e); lex_less(s, d); sum(d) > x", "[5, 2]"),
    ("forall i in 1..3: lex_less(s, §{2, i})", "[2, i]"),
    ("lex_less(q, §{w[i] for i in 1..n})", "[w[i] for i in 1..n]"),
    ("global_cardinality(work, §{early, off}, [1, 5])", "[early, off]"),
    ("x <= sum(§{8, 8, 4})", "[8, 8, 4]"),
    ("x <= sum(k for k in §{8, 8, 4})", "[8, 8, 4]"),
    ("forall h in §22..6: x != h", "6..22"),
    ("x not in §wed..mon", "{wed..wed, mon..mon}"),
    ("x not in {1, §-1..-5}", "-5..-1"),
    ("real u in §2.5..1", "1..2.5"),
    ("maximize §1,000x", "'1000'"),
    ("minimize x + §12,500y", "'12500'"),
    ("minimize §2,5x", "'2.5'"),
    ("x in {§1,000, 2}", "'1000'"),
    ("x in {1..§1,000,000}", "'1000000'"),
    ("let c = [§1,500, 800]", "'1500'"),
    ("let c = [[1, 2], [3, §2,050]]", "'2050'"),
    ("x <= min(y, §1,500)", "'1500'"),
    ("x <= §5.000", "'5000'"),
    ("duty != §0", "off, early"),
    ("§3 = duty", "off, early"),
    ("duty > §0", "off, early"),
    ("duty in {§0, 1}", "off, early"),
    ("duty = §bob", "off, early"),
    ("duty not in §{ann, bob}", "off, early"),
    ("forall p in person, d in day: work[p, d] != §p", "off, early"),
    ("forall d in day where d != §ann: x > d", "mon, tue, wed"),
    ("table([duty, x], [[off, 1], [§ann, 2]])", "off, early"),
    ("count(work[ann], §0, x)", "off, early"),
    ("work[§mon, ann] = off", "work[ann, mon]"),
    ("work[ann][§bob] = off", "mon, tue, wed"),
    ("sum(work[.., §bob]) > 2", "mon, tue, wed"),
    ("work[§duty, 1] = off", "ann, bob"),
    ("forall d in mon..tue: boss[§boss[d]] = ann", "mon, tue, wed"),
    ("x >= y + 1\n  §- z <= 5", "end the line above with the '-'"),
    ("forall i in 1..n:\n    q[i] > 0\n    §x > 0", "'and'"),
    ("all: forall i in 1..n: q[i] > 0\n\t§x > 0\ny > 0", "'and'"),
    ("sum(§g[..][1]) = 3", "g[.., 1]"),
    ("forall j in 1..2: alldifferent(§g[1..2][j])", "g[1..2, j]"),
    ("x = sum(§m[..][1])", "m[.., 1]"),
    ("forall i in 1..n: §alldifferent(q[i] + i)", "alldifferent(q[i] + i for i in 1..n)"),
    ("forall i in 1..2, j in 1..2: §alldiff([g[i, j]])", "g[i, j] for j in 1..2"),
    ("§alldifferent(x)", "(x, y, z)"),
    ("forall i in 1..n: §sum(w[i] * q[i]) <= 9", "sum(w[i] * q[i] for i in 1..n)"),
    ("x in {§1-5}", "1..5"),
    ("x in {§mon-wed}", "mon..wed"),
    ("domain v in {§1-n}", "1..n"),
    ("b = §(x = 1) ^ (y = 2)", "(x = 1) and (y = 2)"),
    ("x = §3 ^ y = 2", "x = 3 and y = 2"),
    ("x > §0 ^ y > 0", "x > 0 and y > 0"),
    ("§b = x = 3", "b = (x = 3)"),
    ("§duty = early = b", "b = (duty = early)"),
    ("§x != 1 or x != 2", "x not in {1, 2}"),
    ("b = §abs(x - y > 1)", "abs(x - y) > 1"),
    ("§NOT(b) + x >= 1", "(1 - (b))"),
    ("§not(x = 1) * 2 >= y", "(1 - (x = 1))"),
    ("x >= 10^§-3", "1 / 10^3"),
    ("y = §-2^2 + x", "(-2)^2"),
    ("x >= 1/§2 n", "1/2 * n"),
    ("y = x + §1 mod 7", "(x + 1) mod 7"),
]

MEANT = [
    "(2 x +\n 3 y\n - z <= 2)",
    "0 <= 2 x <= y; x = 2y = z; x = y = 0; b = x = 1; 1 <= 2 ^ x <= 8",
    "not(x + y) * 2 > 3; not(x = 1) = (y = 2); not (x = 1) + b >= 1; not(x + b >= 1)",
    "maximize (x = 1), (x > 0) + (y > 0)",
    "disjunctive(s, {2, 5}); x = sum({5, 2}); x in {3, 1, 1}; lex_less(q, {3, 1..2})",
    "let distinct = {w[i] for i in 1..n}; x = sum(distinct); global_cardinality(q, distinct, s)",
    "forall i in 1..n, j in i+1..n: q[i] != q[j]",
    "forall i in 4..n: x != i",
    "x in {100,200}; x != [1,100,200][y]; let c = [[1,200], [2,300]]; minimize x, 100y",
    "let c = [100,200,300,\n  400,500,600]; let d = [1, 2, # 1,000\n x1,100]; let x1 = 1",
    "x <= 1.000 + 0.125y",
    "duty != off; duty = 2; duty < 3; duty >= 0; duty - 1 = b; duty = work[ann, mon]",
    "let first = mon; forall d in day where first != 0 and d < wed: boss[d + 1] != boss[d]",
    "forall d in day: work[boss[d], d] = early and q[d] > 0 and w[d] > 0",
    "forall duty in 0..1: x != duty and duty != 0 or y = 1",
    "work[ann, tue..wed][ann] = off",
    " x + y <= 4\n-x + y <= 2",
    "maximize x\n  -x + y <= 2\n  x + y <= 4\n  -y <= 0",
    "  forall i in 1..n:\n    q[i] > 0\n  x > 0; -y < 0",
    "positive: forall i in 1..n: q[i] > 0\n     low: x < 3",
    "g[.., 1][2] = q[2..3][1]; sum(g[1][..]) = g[1..2][1, 2]",
    "forall i in 1..2: alldifferent(g[i]) and sum(m[i]) > x and max(sets[i]) > y",
    "forall i in 1..n: alldifferent(q[1..i]) and alldifferent(q[j] for j in i..n)",
    "sum(x + y) <= 3; x in {n-1}; y in {1-n, n-1}; x = [n -1, 3 - 1][y]",
    "x != 1 or y != 2; (x = 1)^2 = b; y = (x + 1) mod 7; y = x + 9 mod 7; y = 2^-x",
    "x in -5^2..5^2; x >= -10^2; x >= -2^31; y >= -x^2; y >= -(3^2); y >= x - 3^2",
]


@pytest.mark.parametrize(("marked", "spelling"), SLIPS)
def test_a_slip_gets_one_warning(marked, spelling):
    before = marked[: marked.index("§")].split("\n")
    (warning,) = load(marked.replace("§", "")).warnings
    assert warning.location[:3] == ("m.csp", len(before), len(before[-1]) + 1)
    assert spelling in warning.hint


@pytest.mark.parametrize("text", MEANT)
def test_what_is_meant_gets_none(text):
    assert load(text).warnings == ()


def test_a_define_is_read_in_place_of_its_let():
    text = "let d = {5, 2}; disjunctive(s, d); alldifferent(q); forall i in 2..n: q[i] > 0"
    assert load(text, d="[5, 2]", n=1).warnings == ()
    (warning,) = load(text, d="{7, 3}").warnings
    assert warning.location.file == "-D d"


def test_the_examples_the_cases_and_the_manual_get_none():
    paths = [*EXAMPLES.glob("*.csp"), *ROOT.glob("benchmarks/**/*.csp")]
    paths += ROOT.glob("tests/cases/*.csp")
    texts = {path.stem: path.read_text("utf-8") for path in paths}
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.S | re.M)
        texts |= {f"{page.stem} {n}": text for n, (kind, text) in enumerate(blocks) if not kind}
    doubted = set()
    for name, text in texts.items():
        if name.startswith(("hard-", "slip-")):  # The former are slow, and the latter test it.
            continue
        try:
            doubted |= {name for _ in csp_cli.load(Source(name, text)).warnings}
        except ModelError:
            continue  # a fragment, or a case of an error
    assert doubted == {"lang-empty-domain"}


@pytest.mark.parametrize("command", ["solve", "filter", "compare", "explain", "trace", "check"])
def test_strict_makes_each_warning_an_error(command, tmp_path):
    model, solution = tmp_path / "m.csp", tmp_path / "s.txt"
    model.write_text("domain x in 0..1\nx not in {1-5}\nx not in 3..2\n")
    solution.write_text("x = 1\n")
    arguments = [command, model, *(["--solution", solution] if command == "check" else [])]
    lenient, strict = csp(*arguments), csp(*arguments, "--strict")
    assert lenient.status != 2
    assert lenient.out
    assert re.findall(r":(\d):\d+: (\w+)", lenient.err) == [("2", "warning"), ("3", "warning")]
    assert (strict.status, strict.out) == (2, "")
    assert re.findall(r":(\d):\d+: (\w+)", strict.err) == [("2", "error"), ("3", "error")]


def test_a_flood_of_warnings_is_cut_short(tmp_path):
    (tmp_path / "m.csp").write_text("domain x in 0..1\n" + "x not in 3..2\n" * 130)
    printed = csp("solve", tmp_path / "m.csp").err
    assert printed.count("is empty") == 100
    assert printed.endswith("and 30 more\n")


def test_a_session_has_the_warnings_of_its_statements(capsys):
    session = csp_cli.open_session(Source("m.csp", "domain x in 0..1\na: x not in 3..2"))
    session.add("b: x not in {1-5}")
    assert [each.location.file for each in session.warnings] == ["m.csp", "<session>"]
    assert session.model.warnings == session.warnings
    with pytest.raises(ModelError, match="is empty"):
        session.add("domain y in 3..2", strict=True)
    assert session.names == ["x"]
    session.retract("a", "b")
    assert session.warnings == ()
    session.undo()
    assert [type(each) for each in session.warnings] == [csp_cli.ModelWarning] * 2
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("q[-1] = 0", "no negative indices that count from the end; the last is 3"),
        ("g[1, -n] = 0", "the last is 2"),
        ("sum(q[-2..-1]) = 0", "the last is 3"),
        ("q[0] = 0", "count from 1"),
        ("forall i in 1..n: q[i - 2] = 0", "'where' or 'if'"),
    ],
)
def test_an_index_from_python_is_explained(text, hint):
    with pytest.raises(ModelError, match="out of range") as caught:
        load(text)
    assert hint in caught.value.hint
