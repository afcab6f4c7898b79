"""Commands keep their answers, stored models their solutions, and solution files their verdicts."""

from . import answers
from .formats import matches
from .releases import for_each


@for_each("commands")
def test_a_command_keeps_its_answer(commands, key, expected):
    answer = answers.command(commands, key, expected["read as"])
    assert matches(answer, expected), answer


@for_each("models")
def test_a_model_keeps_its_meaning(key, expected):
    answer = answers.model(key)
    assert matches(answer, expected), answer


@for_each("solutions")
def test_a_solution_file_keeps_its_verdict(key, expected):
    assert answers.solution_file(key, expected["model"]) == expected
