import pytest
from command_line import EXAMPLES, csp

from csp_cli.base.choices import VALUE_ORDERS, VAR_ORDERS
from csp_cli.cli.goal import Expectation
from csp_cli.model.results import SolveResult
from csp_cli.report import FORMATS

QUEENS = EXAMPLES / "queens.csp"
NO_TIME = "1e-9"


def test_plain_is_the_default_in_a_pipe(write):
    assert csp("solve", write("domain x in 1..5\nx > 4")) == (0, "x = 5\n", "")


def test_options_stand_before_or_after_the_file():
    assert csp("solve", "--count", QUEENS, "-Dn=6") == (0, "4\n", "")


def test_several_files_are_one_model(write):
    files = write("domain x in 1..top\nx > 6"), write("let top = 7", "data.csp")
    assert csp("solve", *files).out == "x = 7\n"


def test_define_is_an_expression(write):
    model = write("let s = 1..2\ndomain x in s")
    assert csp("solve", model, "--count", "-D", "s = {1, 5..2*4}").out == "5\n"


@pytest.mark.parametrize("format_name", FORMATS)
def test_unsatisfiable_says_so_and_exits_1(format_name):
    outcome = csp("solve", QUEENS, "-Dn=3", "--format", format_name)
    assert outcome.status == 1
    assert "unsat" in (outcome.out + outcome.err).lower()


def test_reaching_the_number_asked_for_is_complete():
    outcome = csp("solve", QUEENS, "-n", 5, "--format", "json")
    assert (outcome.status, outcome.json["complete"], len(outcome.json["solutions"])) == (
        0,
        True,
        5,
    )


def test_count_up_to_a_number():
    assert csp("solve", QUEENS, "--count", "-n", 10).out == "10\n"


def test_number_asked_for_may_be_huge():
    assert csp("solve", QUEENS, "--count", "-n", 10**30).out == "92\n"


def test_count_may_have_thousands_of_digits(write):
    assert (
        csp("solve", write("domain x[1..5000] in 0..9"), "--count").out == "1" + "0" * 5000 + "\n"
    )


@pytest.mark.parametrize("value_order", VALUE_ORDERS)
@pytest.mark.parametrize("var_order", VAR_ORDERS)
def test_same_flags_give_the_same_output(var_order, value_order):
    flags = ["--all", "-Dn=6", "--var-order", var_order, "--value-order", value_order, "--seed", 3]
    first = csp("solve", QUEENS, *flags)
    assert first.out.count("q = ") == 4
    assert csp("solve", QUEENS, *flags) == first


@pytest.mark.parametrize("seed", [-1, 10**30])
def test_any_integer_is_a_seed(seed):
    assert csp("solve", QUEENS, "--value-order", "random", "--seed", seed).status == 0


def test_stats_are_comments():
    assert "\n# nodes: " in csp("solve", QUEENS, "--stats").out


@pytest.mark.parametrize("format_name", FORMATS)
def test_time_limit_covers_reading(format_name):
    outcome = csp("solve", QUEENS, "--time-limit", NO_TIME, "--format", format_name)
    assert outcome.status == 3
    assert "unknown" in (outcome.out + outcome.err).lower()


def test_time_limit_prints_valid_json():
    outcome = csp("solve", QUEENS, "-Dn=30", "--all", "--time-limit", 0.3, "--format", "json")
    assert (outcome.status, outcome.json["complete"]) == (3, False)
    assert outcome.json["count"] == len(outcome.json["solutions"])
    assert {"nodes", "failures", "seconds"} <= outcome.json["stats"].keys()


@pytest.mark.parametrize(
    ("size", "expected", "complaint"),
    [
        (6, "sat", ""),
        (6, "4", ""),
        (3, "unsat", ""),
        (3, "0", ""),
        (1, "unique", ""),
        (3, "sat", "expected a solution, found none"),
        (6, "unsat", "expected no solution, found at least 1"),
        (30, "unique", "expected exactly 1 solution, found at least 2"),
        (6, "5", "expected exactly 5 solutions, found 4"),
    ],
)
def test_expect(size, expected, complaint):
    outcome = csp("solve", QUEENS, f"-Dn={size}", "--expect", expected)
    assert (outcome.status, outcome.err) == ((1, f"csp: {complaint}\n") if complaint else (0, ""))


def test_expect_does_not_cut_a_count_short():
    assert csp("solve", QUEENS, "--count", "--expect", "unique")[:2] == (1, "92\n")


def test_expect_counts_optimal_solutions(write):
    model = write("domain x, y in 1..3\nmaximize x")
    assert csp("solve", model, "--expect", 3).status == 0


def test_expect_cut_short_exits_3():
    assert csp("solve", QUEENS, "--expect", "unsat", "--time-limit", NO_TIME).status == 3


@pytest.mark.parametrize(
    ("solutions", "status", "found", "objective", "is_met"),
    [
        (None, "sat", 1, 5, True),
        (0, "sat", 1, 5, False),
        (2, "sat", 2, None, None),
        (2, "sat", 3, None, False),
        (1, "sat", 2, 5, None),
        (1, "optimal", 1, 5, None),
        (1, "optimal", 2, 5, False),
    ],
)
def test_what_a_stopped_search_can_tell(solutions, status, found, objective, is_met):
    result = SolveResult(status, found, [], objective, False, {}, "time limit")
    assert Expectation(solutions).is_met(result) is is_met
