"""A JSON object of constants, each of which replaces the `let` of its name or declares it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelWarning
from csp_cli.base.file_kinds import CHECK_SOLUTION
from csp_cli.base.limits import MAX_NESTING
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.parser import parse_statements, statements_if_any
from csp_cli.frontends.csp.syntax.tree import VARIABLE_KINDS, Node, nodes_in, shortened
from csp_cli.frontends.tables.json_text import Entry, entries_of, start_of_only_value
from csp_cli.frontends.tables.names import name_in


class Constants(NamedTuple):
    """The keys as `let` statements, each on the line that it had. Those that the model has a `let`
    for are `replacements`, and the rest make a file of their own."""

    file: tuple[Text, list[Node]]
    replacements: dict[str, Node]
    warnings: list[ModelWarning]


def read_constants(source: Source, model: Sequence[Node], budget: Budget) -> Constants:
    text = Text(source)
    lets = {each.children[0].word for each in model if each.kind == "let"}
    used = {node.word for each in model for node in _uses_in(each)}
    entries: dict[str, Entry] = {}
    for entry in entries_of(text, start_of_only_value(text)):
        if entries.setdefault(entry.name, entry) is not entry:
            raise text.error(entry.name_at, f"'{shortened(entry.name)}' is given twice")
    variables = {
        name.word for each in model if each.kind in VARIABLE_KINDS for name in each.children[:-1]
    }
    lines, replacements, warnings = [""], {}, []
    for name, entry in entries.items():
        budget.check()
        if name in variables:
            raise text.error(
                entry.name_at, f"'{name}' is a variable, and not a constant", CHECK_SOLUTION
            )
        location = text.location(entry.name_at)
        if name not in used:
            hint = did_you_mean(name, sorted((lets | used) - variables - entries.keys()))
            message = f"the model never uses '{shortened(name)}'"
            warnings.append(ModelWarning(message, location, hint))
        if not (name in used or name in lets) or not statements_if_any(f"let {name} = 0"):
            continue
        statement = f"let {name} = {_written(entry.value, text, entry, 0)}"
        if name in lets:
            own = Text(Source(source.name, statement), location.line)
            replacements[name] = parse_statements(own, budget)[0].children[1]
        else:
            lines += [""] * (location.line - len(lines))
            lines[-1] += "; " * bool(lines[-1]) + statement
    declaring = Text(Source(source.name, "\n".join(lines)))
    return Constants((declaring, parse_statements(declaring, budget)), replacements, warnings)


def _uses_in(statement: Node) -> list[Node]:
    parts = statement.children[statement.kind == "let" :]
    return [node for part in parts for node in nodes_in(part) if node.kind == "name"]


def _written(value: object, text: Text, entry: Entry, depth: int) -> str:
    if isinstance(value, list) and depth < MAX_NESTING:
        return "[" + ", ".join([_written(each, text, entry, depth + 1) for each in value]) + "]"
    if isinstance(value, str):
        return '"' + name_in(value).replace('"', '""') + '"'
    if isinstance(value, int | Decimal):
        return str(value).lower()
    raise text.error(
        entry.value_at,
        f"'{entry.name}' must be a number, a truth value, a name or a list of those",
        "a list of objects is a table: give it a file of its own, and read that with 'data'",
    )
