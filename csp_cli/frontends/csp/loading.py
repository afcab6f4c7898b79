"""Files and `-D` options -> Model."""

import unicodedata
from collections.abc import Mapping, Sequence
from types import MappingProxyType

from csp_cli.base.budget import Budget
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.model_builder import ModelBuilder
from csp_cli.frontends.csp.passages import passages_of
from csp_cli.frontends.csp.slips import find_slips, one_for_each_place
from csp_cli.frontends.csp.syntax.parser import parse_expression, parse_statements
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.model import Model


def build_model(
    sources: Sequence[Source],
    defines: Mapping[str, str] = MappingProxyType({}),
    budget: Budget | None = None,
) -> Model:
    """The one model that the sources make together.

    `defines` maps the name of a `let` to an expression that replaces its value. Raises
    ModelError for anything wrong, and Stopped if the budget runs out.
    """
    budget = budget or Budget()
    with budget.building():
        return _build(sources, defines, budget)


def _build(sources: Sequence[Source], defines: Mapping[str, str], budget: Budget) -> Model:
    files, replacements = parse_all(sources, defines, budget)
    builder = ModelBuilder(budget)
    budget.enter("expanding", builder.figures)
    statements = [statement for _, in_file in files for statement in in_file]
    builder.add(statements, replacements)
    texts = tuple([(text.name, text.characters) for text, _ in files])
    return builder.model()._replace(
        passages=tuple(passages_of(files, replacements)),
        files=texts,
        warnings=one_for_each_place(find_slips(statements, builder.scope, budget).values()),
    )


def parse_all(
    sources: Sequence[Source], defines: Mapping[str, str], budget: Budget
) -> tuple[list[tuple[Text, list[Node]]], dict[str, Node]]:
    """Each file with its statements, and the expression for each name that `-D` replaces."""
    budget.enter("reading")
    files = [_parsed(source, budget) for source in sources]
    return files, {
        unicodedata.normalize("NFC", name): parse_expression(
            Text(Source(f"-D {name}", value)), budget
        )
        for name, value in defines.items()
    }


def _parsed(source: Source, budget: Budget) -> tuple[Text, list[Node]]:
    budget.check()
    text = Text(source)
    if not text.characters.strip():
        raise text.error(
            0, f"'{source.name}' is empty", "'csp example' lists some models to start from"
        )
    return text, parse_statements(text, budget)
