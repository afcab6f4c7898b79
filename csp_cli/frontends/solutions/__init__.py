"""Reads the solutions that `csp check` is given."""

import re
from collections.abc import Iterator

from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.frontends.solutions.assignment import Assigner
from csp_cli.frontends.solutions.csv_format import csv_solutions, table_in
from csp_cli.frontends.solutions.json_format import json_solutions
from csp_cli.frontends.solutions.line_format import first_name, line_solutions
from csp_cli.frontends.solutions.mistakes import mistaken_file
from csp_cli.frontends.solutions.names import Names
from csp_cli.frontends.solutions.plan_format import plan_entries, plan_in, workbook_solutions
from csp_cli.frontends.tables.json_text import Entry
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Model

_START_OF_JSON = re.compile(r"(?>\s|#.*)*+[\[{]")


def solutions_in(source: Source, model: Model) -> Iterator[dict[Variable, Number]]:
    if source.name.lower().endswith(".xlsx") or source.data[:4] == b"PK\3\4":
        yield from workbook_solutions(source, model)
        return
    text = Text(source)
    if re.search(r"(?m)^(?:v )?[ \t]*+<instantiation", text.characters):
        from csp_cli.frontends.solutions.xcsp_format import xcsp_solutions

        yield from xcsp_solutions(text, model)
        return
    names = Names(text, model)
    assigner = Assigner(text, names)
    is_empty = True
    try:
        for entries in _written_solutions(text, model, names):
            yield assigner.assignment(entries)
            is_empty = False
        if is_empty:
            raise text.error(
                0,
                f"there is no solution in '{source.name}'",
                "give JSON, CSV, or lines such as 'x = 3' and 'q = [2, 4, 1, 3]'",
            )
    except ModelError as error:
        raise (is_empty and mistaken_file(text)) or error from None


def _written_solutions(text: Text, model: Model, names: Names) -> Iterator[list[Entry]]:
    if _START_OF_JSON.match(text.characters):
        return json_solutions(text)
    if not names.is_variable(first_name(text.characters) or "") and (plan := plan_in(text, names)):
        return iter([list(plan_entries(plan, names))])
    table = table_in(text, names)
    return csv_solutions(table, model, names) if table else line_solutions(text)
