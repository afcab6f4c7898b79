"""Instances as files: the commands, the competition's lines, and what is refused."""

import lzma
import signal

import pytest
from command_line import csp, finish, start
from fuzzing import exercise, mutants, trying
from xcsp3_cases import CASES, instance, intension, tag

import csp_cli
from csp_cli import ModelError, Source
from csp_cli.frontends.xcsp3 import elements

BEST = '<objectives><maximize type="sum"> x[] </maximize></objectives>'
ORDERED = instance(tag("ordered", 'id="rising"', list="x[]", operator="lt"), objectives=BEST)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("m.xml", ORDERED.encode()),
        ("m.XML", ORDERED.replace("\n", "\r\n").encode("utf-8-sig")),
        ("m.xml", ORDERED.encode("utf-16")),
        ("m.xml.lzma", lzma.compress(ORDERED.encode(), lzma.FORMAT_ALONE)),
        ("m.xml.xz", lzma.compress(ORDERED.encode())),
    ],
)
def test_the_competition_s_lines_are_written_and_read_back(name, data, tmp_path):
    (path := tmp_path / name).write_bytes(data)
    outcome = csp("solve", path, "--format", "xcsp")
    *costs, status, values = [each for each in outcome.out.splitlines() if each[0] != "c"]
    assert (outcome.status, costs[-1], status) == (0, "o 6", "s OPTIMUM FOUND")
    parts = "<list> x[] </list> <values> 0 1 2 3 </values>"
    assert values == f'v <instantiation type="optimum" cost="6"> {parts} </instantiation>'
    for values, verdict in ("0 1 2 3", "valid"), ("1x2 2 3", "invalid"), ("* 1 2 *", "valid"):
        (tmp_path / "out").write_text(outcome.out.replace("0 1 2 3", values))
        assert (
            csp("check", path, "--solution", tmp_path / "out", "--format", "json").json["status"]
            == verdict
        )


def test_filter_and_explain_speak_in_the_instance_s_terms():
    clash = (
        "<group>"
        + intension("gt(%0,%1)")
        + "\n<args> x[2] 0 </args>\n<args> x[0] 0 </args></group>"
    )
    model = csp_cli.loads(ORDERED.replace("</ordered>", "</ordered>" + clash))
    found = [(x.label, x.location.line, x.text) for x in csp_cli.explain(model).constraints]
    assert found == [("rising", 4, "ordered: list x[]; operator lt"), (None, 6, "gt(x[0],0)")]
    assert list(csp_cli.filter(csp_cli.loads(ORDERED)).domains["x[3]"]) == [2, 3]


def test_sigterm_is_answered_with_the_best_so_far(tmp_path):
    marks = '<array id="x" size="[16]"> 0..900 </array>'
    gaps = " ".join(f"sub(x[{j}],x[{i}])" for j in range(16) for i in range(j))
    rules = tag("ordered", list="x[]", operator="lt") + f"<allDifferent> {gaps} </allDifferent>"
    goal = "<objectives><minimize> x[15] </minimize></objectives>"
    (path := tmp_path / "ruler.xml").write_text(instance(rules, marks, goal))
    process = start("solve", path, "--format", "xcsp")
    assert process.stdout.readline()[:2] in ("o ", b"o ")
    process.send_signal(signal.SIGTERM)
    assert "s SATISFIABLE\nv <instantiation" in finish(process).out


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (tag("stretch", list="x[]"), "the constraint <stretch> is not supported"),
        ("<or>" + intension("x[0]") + "</or>", "the constraint <or> is not supported"),
        ('<allDifferent reifiedBy="x[0]"> x[] </allDifferent>', "the attribute 'reifiedBy'"),
        (tag("sum", list="x[]", index="x[0]", condition="(le,2)"), "<index> in this <sum> is not"),
        (tag("extension", list="x[0..1]", supports="(0,≥1)"), "'≥1' is not supported in a tuple"),
        (tag("extension", list="x[0..1]", supports="(0,1,2)"), "each tuple needs 2 values"),
        (tag("extension", list="x[0..1]", supports="(0,1 2)"), "tuples are written like"),
        (
            tag("cumulative", origins="x[0]", lengths="1", heights="x[1]", condition="(le,1)"),
            "negative",
        ),
        (intension("card(x[0])"), "the operator 'card' is not supported"),
        (intension("eq(x[4],0)"), "'x[4]' is outside the array"),
        (intension("eq(y,0)"), "'y' is not an integer or a variable"),
        (intension("eq(x[0] 0)"), "a comma is missing"),
        (intension("neg(" * 99 + "0" + ")" * 99), "nested past the limit"),
        (tag("sum", list="0x99999999999", condition="(le,2)"), "passes the limit"),
        ("<group>" + intension("eq(%0,1)") + "<args> x[] </args></group>", "takes 1 arguments"),
        (intension("div(" * 20 + "x[0]" + ",x[1])" * 20), "too many divisions"),
        (tag("mdd", list="x[0]", transitions="(r,0,a)(a,1,t)"), "more levels than its 1"),
        ("<sum>& </sum>", "not well-formed XML"),
    ],
)
def test_anything_else_is_refused_by_name_and_line(rule, words, tmp_path):
    (path := tmp_path / "m.xml").write_text(instance(rule), encoding="utf-8")
    outcome = csp("solve", path, "--format", "xcsp")
    assert (outcome.status, outcome.out) == (2, "s UNSUPPORTED\n")
    assert "m.xml:4:" in outcome.err
    assert words in outcome.err


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + ORDERED, "DOCTYPE"),
        (ORDERED.replace("COP", "WCSP"), 'type="WCSP" is not supported'),
        (ORDERED.replace('size="[4]"', 'size="[4]" type="real"'), 'type="real" is not supported'),
        (ORDERED.replace("[4]", "[9999][9999]"), "limit of 2,000,000 variables"),
        (ORDERED.replace("-1..3", "0..+infinity"), "infinite domain"),
        (ORDERED.replace("</maximize>", "</maximize><maximize> x[0] </maximize>"), "Pareto"),
        ("<?xml version='1.0'?><html/>", "not an XCSP3"),
        (lzma.compress(ORDERED.encode())[:-30], "cut short"),
        (lzma.compress(b" " * 2**21), "unpacks to more than"),
    ],
)
def test_whole_files_that_are_refused(data, words, monkeypatch):
    monkeypatch.setattr(elements, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(ModelError, match=words):
        csp_cli.load(Source("m.xml", data))


def test_damaged_instances_are_read_or_refused():
    seeds = [instance(text) for text, _ in CASES.values()] + [ORDERED]
    strays = ["%0", "%...", "*", "(", ")", "{", "[]", "9" * 25, "-", "0x0", "as", "others", "&amp;"]
    accepted = 0
    for data in mutants(seeds, strays):
        with trying(data):
            exercise(csp_cli.load(Source("m.xml", data)), data)
            accepted += 1
    assert accepted > 10


def test_a_copy_of_a_symbolic_domain_is_symbolic():
    variables = '<var id="a" type="symbolic"> red blue </var><var id="b" as="a"/>'
    model = csp_cli.loads(instance(intension("eq(a,red)") + intension("ne(a,b)"), variables))
    assert csp_cli.solve(model).solutions == [{"a": "red", "b": "blue"}]


def test_an_instantiation_counts_from_the_array_s_first_index():
    model = csp_cli.loads("domain x[1..2] in 1..2; x[1] < x[2]")
    text = "<instantiation><list> x[1] </list><values> 1 </values></instantiation>"
    assert csp_cli.check(model, Source("out", text)).status == "valid"
