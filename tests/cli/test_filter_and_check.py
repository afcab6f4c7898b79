import pytest
from command_line import EXAMPLES, csp

from csp_cli.report import FORMATS

ORDERED = """\
domain q[1..3] in 1..3
rising: forall i in 1..2: q[i] < q[i + 1]
"""


def test_filter_defaults_to_gac(write):
    model = write("domain a, b in 1..2\ndomain c in 1..3\nalldifferent(a, b, c)\nshow c")
    assert csp("filter", model) == (0, "c in {3}\n# consistent: gac removed 2 values\n", "")


@pytest.mark.parametrize("format_name", FORMATS)
def test_emptied_domain_exits_1(write, format_name):
    outcome = csp("filter", write("domain x in 1..3\nx > 3"), "--format", format_name)
    assert outcome.status == 1
    assert "unsat" in (outcome.out + outcome.err).lower()


def test_unknown_level_names_the_known_ones(write):
    outcome = csp("filter", write(ORDERED), "--level", "gca")
    assert outcome.status == 2
    assert "gac" in outcome.err


@pytest.mark.parametrize("format_name", FORMATS)
def test_time_limit_gives_unknown(write, format_name):
    flags = [write(ORDERED), "--time-limit", "1e-9", "--format", format_name]
    solution = write("q = [1, 2, 3]", "answer")
    for outcome in (csp("filter", *flags), csp("check", *flags, "--solution", solution)):
        assert outcome.status == 3
        assert "unknown" in (outcome.out + outcome.err).lower()


@pytest.mark.parametrize("format_name", ["plain", "json", "jsonl"])
@pytest.mark.parametrize(
    "model",
    sorted(set(EXAMPLES.glob("*.csp")) - {EXAMPLES / "timetable.csp"}),
    ids=lambda path: path.stem,
)
def test_check_reads_what_solve_prints(write, model, format_name):
    printed = csp("solve", model, "-n", 3, "--stats", "--format", format_name).out
    outcome = csp("check", model, "--solution", write(printed, "answer"), "--format", "json")
    assert (outcome.status, outcome.json["status"], outcome.json["violated"]) == (0, "valid", [])


@pytest.mark.parametrize("format_name", ["plain", "json", "jsonl"])
@pytest.mark.parametrize(
    "text", ["1 < 2", "domain none[1..0] in 1..2\ndomain c[1..2, 1..0] in 1..2"]
)
def test_check_reads_empty_things(write, text, format_name):
    model = write(text)
    printed = csp("solve", model, "--format", format_name).out
    assert csp("check", model, "--solution", write(printed, "answer")).status == 0


def test_check_names_what_is_broken(write):
    model, solution = write(ORDERED), write("q = [1, 3, 2]", "answer")
    outcome = csp("check", model, "--solution", solution, "--format", "json")
    assert (outcome.status, outcome.json["status"]) == (1, "invalid")
    (broken,) = outcome.json["violated"]
    assert (broken["label"], broken["line"], broken["bindings"]) == ("rising", 2, {"i": 2})
    assert f"{model}:2: rising: " in csp("check", model, "--solution", solution).out


def test_name_that_the_model_lacks_is_an_error(write):
    outcome = csp("check", write(ORDERED), "--solution", write("z = 1", "answer"))
    assert (outcome.status, outcome.out) == (2, "")


@pytest.mark.parametrize("command", ["filter", "compare"])
@pytest.mark.parametrize("format_name", ["plain", "rich", "csv"])
def test_inexact_constraints_are_named(write, command, format_name):
    model = write("domain x, y, z in 0..99\nx < y\neven: 2x + 2y = z")
    outcome = csp(command, model, "--level", "gac", "--format", format_name)
    said = "".join((outcome.out + outcome.err).split())
    assert f"exact:{model}:3:even:2x+2y=z" in said
    assert "x<y" not in said


def test_inexact_constraints_in_json(write):
    model = write("domain x[1..4] in 0..99\nforall i in 1..2: x[i] * x[3] = x[4]")
    inexact = csp("filter", model, "--format", "json").json["inexact"]
    assert [(each["line"], each["bindings"]) for each in inexact] == [(2, {"i": 1}), (2, {"i": 2})]
    assert csp("filter", write(ORDERED), "--format", "json").json["inexact"] == []


@pytest.mark.parametrize("expectation", ["sat", "unsat", "unique", "1"])
def test_the_verdict_of_a_filter_is_no_model_to_expect_anything_of(write, expectation):
    printed = csp("filter", write("domain x in 1..3\nx > 3")).out
    outcome = csp("solve", write(printed, "piped.csp"), "--expect", expectation)
    assert (outcome.status, outcome.out) == (2, "")
    assert "piped.csp:1:1: error" in outcome.err


def test_a_model_of_true_constants_can_still_be_expected_to_hold(write):
    assert csp("solve", write("# fine\nlet n = 3\nn < 4"), "--expect", "sat").status == 0


@pytest.mark.parametrize(
    ("solution", "left_out", "lacks"),
    [("{}", 4, "q[1], q[2], q[3]"), ("q[2] = 2", 3, "q[1], q[3]"), ("q = [1, 2, 3]", 1, None)],
)
def test_check_says_what_is_left_out(write, solution, left_out, lacks):
    flags = [write(ORDERED + "domain hidden in 1..2\nshow q"), "--solution", write(solution, "s")]
    assert csp("check", *flags, "--format", "json").json["left_out"] == left_out
    for format_name in ("plain", "rich", "csv"):
        outcome = csp("check", *flags, "--format", format_name)
        assert outcome.status == 0
        assert f"{left_out} variable" in outcome.out + outcome.err
    complete = csp("check", *flags, "--complete")
    assert complete.status == (1 if lacks else 0)
    assert (f"has no value for {lacks}\n" in complete.out) == bool(lacks)


@pytest.mark.parametrize("rule", ["2^x > 3", "prefer(2^x > 3)"])
def test_a_value_far_outside_its_domain_is_just_invalid(rule, tmp_path):
    (model := tmp_path / "m.csp").write_text(f"domain x in 0..3; {rule}")
    (solution := tmp_path / "s.txt").write_text("x = 99999999999")
    outcome = csp("check", model, "--solution", solution, "--format", "json")
    assert outcome.json["status"] == "invalid"
