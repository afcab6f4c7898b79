"""The constraints of an explanation, and the removals that they lead to."""

from collections import defaultdict
from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from csp_cli.model.model import Constraint
from csp_cli.model.results import Step
from csp_cli.report import explanation, wording
from csp_cli.report.highlighting import STYLES, highlighted
from csp_cli.report.terminal.console import INDEX, NAME, VALUE, framed_table
from csp_cli.report.text import printable


def constraint_table(constraints: Sequence[Constraint], grouped: bool) -> Table:
    """A row for each constraint, or for each statement."""
    table = framed_table(["", ""], show_header=False)
    groups: defaultdict[object, list[Constraint]] = defaultdict(list)
    for at, constraint in enumerate(constraints):
        groups[constraint.origin if grouped else at].append(constraint)
    for first, *others in groups.values():
        label = "" if first.label is None else f"{printable(first.label)}: "
        quoted = wording.statement(first.origin) if others else wording.quotation(first)
        text = Text.assemble((label, STYLES["label"]), *highlighted(quoted.removeprefix(label)))
        if others:
            text.append("\n" + explanation.instances([first, *others]), "dim")
        table.add_row(Text(wording.place(first), NAME), text)
    return table


def chain_table(chain: Sequence[Step]) -> Table:
    table = framed_table(["", "filtering finds", "by"])
    for number, step in enumerate(chain, 1):
        cells = (str(number), INDEX), (explanation.loss(step), VALUE), (explanation.cause(step), "")
        table.add_row(*[Text(*cell) for cell in cells])
    return table
