"""The wishes that a solution breaks, and the constraints that a repair gives up."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from csp_cli.model.misses import as_decimal
from csp_cli.model.model import Wish
from csp_cli.model.results import Repair
from csp_cli.report import wording
from csp_cli.report.terminal.console import NAME, VALUE, framed_table
from csp_cli.report.text import printable
from csp_cli.report.wishes import by_label, instance, weight_of

_MOST_OF_A_LABEL = 20


def broken_table(broken: Sequence[Wish]) -> Table:
    table = framed_table(["broken wishes", "weight"])
    table.columns[1].justify = "right"
    for label, wishes in by_label(broken).items():
        table.add_row(Text(label, NAME), Text(as_decimal(weight_of(wishes)), VALUE))
        for each in wishes[:_MOST_OF_A_LABEL]:
            table.add_row(Text(f"  {instance(each)}"), Text(as_decimal(each.weight)))
        if len(wishes) > _MOST_OF_A_LABEL:
            table.add_row(Text(f"  and {len(wishes) - _MOST_OF_A_LABEL:,} more", "dim"))
        table.add_section()
    return table


def given_up_table(repair: Repair) -> Table:
    """Each statement once, with the bindings under it."""
    table, origin = framed_table(["give up", "by how much"]), None
    for constraint, miss in zip(repair.constraints, repair.misses, strict=True):
        missed = Text(printable(miss), "red")
        if constraint.origin is not origin:
            origin = constraint.origin
            table.add_section()
            heading = Text.assemble(
                (f"{wording.place(constraint)}: ", NAME), wording.statement(origin)
            )
            table.add_row(heading, "" if origin.binders else missed)
        if origin.binders:
            table.add_row(Text(f"  {printable(wording.bindings(constraint))}", VALUE), missed)
    return table
