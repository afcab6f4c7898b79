"""A condition to be explained, read with the names of a model."""

from typing import cast

from csp_cli.language.model_builder import ModelBuilder
from csp_cli.language.parser import parse_statements
from csp_cli.language.scope import Scope
from csp_cli.language.source import Text
from csp_cli.model.budget import Budget
from csp_cli.model.model import Constraint, Model


def read_fact(text: Text, model: Model, budget: Budget) -> list[Constraint]:
    """The parts of the fact, as constraints. It holds when they all do."""
    statements = parse_statements(text, budget)
    if len(statements) != 1 or statements[0].kind != "constraint":
        start = statements[-1].start if statements else 0
        raise text.error(start, "one condition is needed here", "it is written like 'x != 3'")
    return ModelBuilder(budget, cast("Scope", model.vocabulary)).expand(statements)
