"""A condition to be explained, read with the names of a model."""

from typing import Any

from csp_cli.base.budget import Budget
from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.declarations import use_names_in
from csp_cli.frontends.csp.expansion.model_builder import ModelBuilder
from csp_cli.frontends.csp.expansion.scope import Scope, Symbol
from csp_cli.frontends.csp.expansion.terms.values import Array
from csp_cli.frontends.csp.syntax.parser import operators_as_names, parse_statements
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.model import Constraint, Model


def read_fact(text: Text, model: Model, budget: Budget) -> list[Constraint]:
    """The parts of the fact, as constraints. It holds when they all do."""
    known = model.vocabulary.symbols if isinstance(model.vocabulary, Scope) else ()
    statements = parse_statements(text, budget, operators_as_names([text], budget, known))
    if len(statements) != 1 or statements[0].kind != "constraint":
        start = statements[-1].start if statements else 0
        raise text.error(start, "one condition is needed here", "it is written like 'x != 3'")
    scope = (
        model.vocabulary if isinstance(model.vocabulary, Scope) else _scope_of(model, statements[0])
    )
    use_names_in(statements, scope)
    return ModelBuilder(budget, scope).expand(statements)


def _scope_of(model: Model, where: Node) -> Scope:
    """For a model that was not read from this language."""
    scope = Scope()
    for name, ranges, variables, *_ in model.declarations:
        cells: list[Any] = list(variables)
        for span in reversed(ranges):
            starts = range(0, len(cells), len(span) or 1)
            cells = [Array.of(cells[at : at + len(span)], where, span.start) for at in starts]
        scope.symbols[name] = Symbol("variable", where)
        scope.symbols[name].value = cells[0] if cells else Array(())
    return scope
