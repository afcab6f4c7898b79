"""What a checked solution breaks."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text

from csp_cli.model.results import Fault
from csp_cli.report import wording
from csp_cli.report.terminal.console import NAME, VALUE, framed_table
from csp_cli.report.text import printable


def fault_table(faults: Sequence[Fault], numbered: bool) -> Table:
    """One column, so that it reads as well on a narrow terminal."""
    table = framed_table([""], show_header=False)
    for number, message, constraint in faults:
        entry = Text()
        if constraint:
            entry.append(f"{wording.place(constraint)}: ", NAME)
            entry.append(f"{wording.quotation(constraint)}\n", VALUE)
        entry.append((f"solution {number}: " if numbered else "") + printable(message), "red")
        table.add_row(entry, end_section=True)
    return table
