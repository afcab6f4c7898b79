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
