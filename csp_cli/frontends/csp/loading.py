"""Files and options -> Model."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.base.file_kinds import CHECK_SOLUTION, is_json_object
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.data_files import DataFiles
from csp_cli.frontends.csp.expansion.model_builder import ModelBuilder
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.passages import passages_of
from csp_cli.frontends.csp.slips import find_slips, one_for_each_place
from csp_cli.frontends.csp.syntax.parser import (
    operators_as_names,
    parse_expression,
    parse_statements,
)
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.model import Model


class Inputs(NamedTuple):
    """`defines` maps the name of a `let` to an expression that replaces its value. Under `by_name`,
    results are keyed by the names of indices."""

    sources: Sequence[Source]
    defines: Mapping[str, str]
    files: DataFiles
    by_name: bool


class Parsed(NamedTuple):
    """Each file with its statements, and the expression for each `let` that is replaced."""

    files: list[tuple[Text, list[Node]]]
    replacements: dict[str, Node]
    warnings: list[ModelWarning]


def build_model(inputs: Inputs, budget: Budget) -> Model:
    """The one model that the sources make together.

    Raises ModelError for anything wrong, and Stopped if the budget runs out.
    """
    with budget.building():
        files, replacements, warnings = parse_all(inputs, budget)
        builder = ModelBuilder(budget, Scope(inputs.by_name))
        budget.enter("expanding", builder.figures)
        statements = [statement for _, in_file in files for statement in in_file]
        builder.add(statements, replacements, inputs.files)
        scope = builder.scope
        slips = find_slips(statements, scope, budget).values()
        return builder.model()._replace(
            passages=tuple(passages_of(files, replacements, inputs.files, bool(scope.named_forms))),
            data_files=inputs.files.paths(),
            files=tuple([(text.name, text.characters) for text, _ in files]),
            warnings=one_for_each_place([*slips, scope.take_warnings(), warnings]),
        )


def parse_all(inputs: Inputs, budget: Budget) -> Parsed:
    budget.enter("reading")
    constants = [each for each in inputs.sources if is_json_object(each)]
    texts = [_text_of(each, budget) for each in inputs.sources if not is_json_object(each)]
    if constants and not texts:
        message = f"'{constants[0].name}' holds constants or a solution, and there is no model"
        raise ModelError(message, hint=f"name the model's file too; {CHECK_SOLUTION}")
    names = operators_as_names(texts, budget)
    parsed = Parsed([(text, parse_statements(text, budget, names)) for text in texts], {}, [])
    for source in constants:
        from csp_cli.frontends.csp.constants_file import read_constants

        model = [statement for _, in_file in parsed.files for statement in in_file]
        file, replacements, warnings = read_constants(source, model, budget)
        parsed.files.append(file)
        parsed.replacements.update(replacements)
        parsed.warnings.extend(warnings)
    for name, value in inputs.defines.items():
        expression = parse_expression(Text(Source(f"-D {name}", value)), budget, names)
        parsed.replacements[unicodedata.normalize("NFC", name)] = expression
    return parsed


def _text_of(source: Source, budget: Budget) -> Text:
    budget.check()
    text = Text(source)
    if not text.characters.strip():
        raise text.error(
            0, f"'{source.name}' is empty", "'csp example' lists some models to start from"
        )
    return text
