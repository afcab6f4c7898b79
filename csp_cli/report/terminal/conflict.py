"""The constraints of an explanation, and the removals that they lead to."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from csp_cli.model.model import Constraint
from csp_cli.model.results import Step
from csp_cli.report import explanation, wording
from csp_cli.report.terminal.console import INDEX, NAME, VALUE, framed_table


def constraint_table(constraints: Sequence[Constraint]) -> Table:
    table = framed_table(["", ""], show_header=False)
    for constraint in constraints:
        table.add_row(Text(wording.place(constraint), NAME), Text(wording.quotation(constraint)))
    return table


def chain_table(chain: Sequence[Step]) -> Table:
    table = framed_table(["", "filtering finds", "by"])
    for number, step in enumerate(chain, 1):
        cells = (str(number), INDEX), (explanation.loss(step), VALUE), (explanation.cause(step), "")
        table.add_row(*[Text(*cell) for cell in cells])
    return table
