"""`csp compare`, and the options that name levels and algorithms."""

import pytest
from command_line import EXAMPLES, csp

from csp_cli.cli.options import LEVELS
from csp_cli.report import FORMATS

ZEBRA = EXAMPLES / "zebra.csp"
PIGEONS = "domain p[1..3] in 1..2\nalldifferent(p)"


def test_zebra_climbs_the_ladder():
    outcome = csp("compare", ZEBRA, "--format", "json")
    removed = {each["level"]: each["removed"] for each in outcome.json["levels"]}
    assert (outcome.status, tuple(removed)) == (0, LEVELS)
    assert [removed[level] for level in ("nc", "ac", "gac", "sac")] == [8, 39, 62, 100]


@pytest.mark.parametrize("format_name", FORMATS)
def test_exit_status_of_compare(write, format_name):
    command = ["compare", write(PIGEONS), "--format", format_name]
    assert csp(*command, "--level", "ac", "--stats").status == 0
    assert csp(*command).status == 1
    assert csp(*command, "--level", "ac", "--level", "gca")[:2] == (2, "")
    cut_short = csp(*command, "--time-limit", "1e-9")
    assert cut_short.status == 3
    assert "unknown" in cut_short.out


@pytest.mark.parametrize("format_name", FORMATS)
def test_a_list_alone_is_said_to_be_one_column(format_name):
    outcome = csp("compare", ZEBRA, "--level", "ac,sac", "--format", format_name)
    assert "--level ac --level sac" in " ".join((outcome.out + outcome.err).split())


@pytest.mark.parametrize(("level", "algorithm"), [("ac", "ac3"), ("ac", "ac4"), ("sac", "sac-opt")])
def test_algorithm_leaves_the_same_domains(level, algorithm):
    command = ["filter", ZEBRA, "--level", level]
    assert csp(*command, "--algorithm", algorithm) == csp(*command)


@pytest.mark.parametrize("option", ["--level", "--maintain"])
def test_solve_takes_a_level(option):
    assert csp("solve", ZEBRA, option, "sac") == csp("solve", ZEBRA)
    assert csp("solve", ZEBRA, option, "sac", "--format", "json").json["stats"]["failures"] == 0
    assert csp("solve", ZEBRA, option, "sca").status == 2


def test_unknown_algorithm_is_an_error():
    assert csp("filter", ZEBRA, "--algorithm", "ac9")[:2] == (2, "")
