"""The constraints of an explanation, and the removals that they lead to."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from csp_cli.model.model import Constraint
from csp_cli.model.results import Step
from csp_cli.report import explanation, wording
from csp_cli.report.highlighting import STYLES, highlighted
from csp_cli.report.terminal.console import INDEX, NAME, VALUE, framed_table
from csp_cli.report.text import printable


def constraint_table(constraints: Sequence[Constraint]) -> Table:
    table = framed_table(["", ""], show_header=False)
    for constraint in constraints:
        label = "" if constraint.label is None else f"{printable(constraint.label)}: "
        rest = highlighted(wording.quotation(constraint).removeprefix(label))
        table.add_row(
            Text(wording.place(constraint), NAME), Text.assemble((label, STYLES["label"]), *rest)
        )
    return table


def chain_table(chain: Sequence[Step]) -> Table:
    table = framed_table(["", "filtering finds", "by"])
    for number, step in enumerate(chain, 1):
        cells = (str(number), INDEX), (explanation.loss(step), VALUE), (explanation.cause(step), "")
        table.add_row(*[Text(*cell) for cell in cells])
    return table
