"""Warnings about texts that match nothing, where no set of names could show that they are wrong."""

import re
import unicodedata
from collections.abc import Sequence

from csp_cli.base.errors import ModelWarning
from csp_cli.frontends.csp.expansion.names.cells import Cell, Column
from csp_cli.frontends.csp.expansion.names.vocabulary import Word
from csp_cli.frontends.csp.expansion.names.words import Quoted
from csp_cli.frontends.csp.suggestions import VERY_CLOSE, closest, did_you_mean
from csp_cli.frontends.csp.syntax.tree import Span, shortened
from csp_cli.frontends.tables.names import TwoWays

# Comparing spellings is slow.
_MOST_PAIRS = 40_000


def check_compared(one: Sequence[object], other: Sequence[object], where: Span) -> None:
    """Each side is all that it may be. A pair of sides is looked at once."""
    for own, theirs in (one, other), (other, one):
        if not (own and theirs and isinstance(theirs[0], Cell)):
            continue
        first, column = own[0], theirs[0].column
        subject = first.column if isinstance(first, Cell) else first
        if not isinstance(subject, Column | Quoted) or subject in column.compared_with:
            continue
        column.compared_with.add(subject)
        columns = list(dict.fromkeys([each.column for each in theirs if isinstance(each, Cell)]))
        if isinstance(subject, Quoted):
            _check_quoted(subject, columns, where)
        else:
            _check_column(subject, columns, where)


def check_distinct(words: Sequence[Word], where: Span) -> None:
    """`Saw` and `Saw.` are two names, and seldom two things."""
    firsts: dict[str, str] = {}
    for word in words:
        name = word.name(where)
        letters = unicodedata.normalize("NFKC", name).casefold().strip(".,;:!?'\" ")
        first = firsts.setdefault(re.sub(r"(?<=\D)[-_ ]|[-_ ](?=\D)", "", letters) or name, name)
        if first != name and isinstance(word, Cell):
            _warn(word, f"'{shortened(name)}' and '{shortened(first)}' count as two names", where)


def _check_quoted(quoted: Quoted, columns: list[Column], where: Span) -> None:
    name = quoted.name(where)
    if not any(_holds(column, name, quoted.order) for column in columns):
        names, column = _names_in(columns), columns[0]
        title = column.table.names.title
        message = f"no cell of '{column.header}' in '{title}' is '{shortened(name)}'"
        hint = did_you_mean(name, names) or f"it has {shortened(', '.join(names[:30]))}"
        column.table.warn(ModelWarning(message, quoted.node.location, hint))


def _check_column(own: Column, columns: list[Column], where: Span) -> None:
    """A name that the other side lacks, while it has one that is nearly the same."""
    known = _names_in(columns)
    rows = {name: row for row, name in enumerate(own.names) if name}
    lacking = [name for name in rows if not any(_holds(c, name, own.order) for c in columns)]
    for name in lacking if len(lacking) * len(known) <= _MOST_PAIRS else ():
        near = closest(name, known, VERY_CLOSE)
        if near and re.sub(r"\d", "", near) != re.sub(r"\d", "", name):
            message = f"'{shortened(name)}' is compared with '{shortened(near)}', and is not that"
            _warn(Cell(own, rows[name]), message, where)


def _holds(column: Column, name: str, order: str) -> bool:
    try:
        return column.index.find(name, order) is not None
    except TwoWays:
        return True


def _names_in(columns: list[Column]) -> list[str]:
    return list(dict.fromkeys([name for column in columns for name in column.names if name]))


def _warn(cell: Cell, message: str, where: Span) -> None:
    error = cell.error(where, message, "if they are one, spell them alike")
    assert error.location
    cell.column.table.warn(ModelWarning(error.message, error.location, error.hint))
