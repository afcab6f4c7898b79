"""A variable's values, each in a place of its own: kept, just gone, or gone before."""

from collections.abc import Sequence
from typing import NamedTuple, TextIO

from rich.text import Text

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Variable
from csp_cli.report.colours import named_colours
from csp_cli.report.terminal.console import NAME
from csp_cli.report.text import as_shown, display_width, printable

FIXED, JUST_GONE = "bold green", "bold reverse red"


class Moment(NamedTuple):
    """The domains by index, and the variable that the last step was about, with what it `lost`."""

    out: TextIO
    domains: Sequence[IntSet]
    active: Variable | None = None
    lost: IntSet = IntSet()

    def shown(self, text: object) -> str:
        return as_shown(printable(str(text)), self.out)

    def word(self, x: Variable, value: int) -> str:
        return self.shown(x.word(value))

    def name(self, x: Variable) -> Text:
        return Text(self.shown(x.label), f"{NAME} bold reverse" if x is self.active else NAME)

    def slot(self, x: Variable, value: int, width: int = 0, word: str = "") -> Text:
        """`x` where the value has just gone, and a dot where it went before."""
        word, left = word or self.word(x, value), self.domains[x.index]
        if value in left:
            sign, style = word, FIXED if left.size == 1 else ""
            if colours := named_colours(x.enumeration.members if x.enumeration else ()):
                style = f"{'bold ' * (left.size == 1)}black on {colours[value - 1]}"
        elif x is self.active and value in self.lost:
            sign, style = "x", JUST_GONE
        else:
            sign, style = "." if value in x.domain else " ", "dim"
        return centred(Text(sign, style), width or display_width(word))

    def slots(self, x: Variable) -> Text:
        return Text(" ").join([self.slot(x, value) for value in x.domain])


def centred(text: Text, width: int) -> Text:
    gap = max(width - text.cell_len, 0)
    return Text.assemble(" " * (gap - gap // 2), text, " " * (gap // 2))


def padded(text: Text, width: int) -> Text:
    return Text.assemble(text, " " * (width - text.cell_len))
