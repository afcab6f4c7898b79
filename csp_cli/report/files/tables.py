"""The tables that a solution is laid out in, and its summary, whatever kind of file they go to."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from csp_cli.model.expressions import Variable
from csp_cli.model.misses import as_decimal
from csp_cli.model.model import Assignment, Declaration, Model, Wish, broken_in
from csp_cli.model.results import SolveResult, ranks_of
from csp_cli.report import wording
from csp_cli.report.colours import colour_of
from csp_cli.report.shown import Cell, flattened, side_by_side
from csp_cli.report.text import printable
from csp_cli.search.verification import objective_value


class Item(NamedTuple):
    """A value, and the variable that it is of or that stands in for a term."""

    value: Cell
    variable: Variable

    @property
    def text(self) -> str:
        if self.value is None or isinstance(self.value, bool | str):
            return wording.with_decimal(self.value)
        return as_decimal(self.value)


class Table(NamedTuple):
    """Each row has its indices, and then its items. The header has a cell for each of both."""

    title: str
    header: list[int | str]
    rows: list[tuple[Sequence[int | str], list[Item]]]
    is_grid: bool = False


def groups_in(model: Model) -> list[list[Declaration]]:
    """The arrays of each table."""
    return side_by_side([each for each in model.shown if each.ranges and each.cells], True)


def singles_in(model: Model, assignment: Assignment) -> list[Item]:
    return [item for each in model.shown if not each.ranges for item in _items(each, assignment)]


def tables_of(model: Model, assignment: Assignment) -> Iterator[Table]:
    for arrays in groups_in(model):
        first, title = arrays[0], ", ".join([each.name for each in arrays])
        indices = list(map(first.indices, range(len(first.ranges))))
        columns = [_items(each, assignment) for each in arrays]
        if len(indices) == 2:
            width = len(indices[1])
            rows = [
                ([label], columns[0][at * width : (at + 1) * width])
                for at, label in enumerate(indices[0])
            ]
            yield Table(title, [first.name, *indices[1]], list(rows), is_grid=True)
        else:
            header = [
                *[_set_name(model, first, at) for at in range(len(indices))],
                *[each.name for each in arrays],
            ]
            cells = map(list, zip(*columns, strict=True))
            yield Table(title, list(header), list(zip(product(*indices), cells, strict=True)))


def colours_of(variable: Variable) -> dict[Cell, str]:
    """By value."""
    if variable.enumeration:
        return {name: colour_of(at) for at, name in enumerate(variable.enumeration.members, 1)}
    return {True: colour_of(5)} if variable.boolean else {}


class Summary(NamedTuple):
    """`figures` are by their names; a ranked objective has a line for each term."""

    title: str
    status: str
    figures: list[tuple[str, Cell]]
    broken: list[Wish]


def summary_of(model: Model, result: SolveResult, assignment: Assignment) -> Summary:
    figures: list[tuple[str, Cell]] = []
    if model.objective:
        values = objective_value(model.objective, assignment)
        for name, numbers in ("Objective", values), ("Bound", result.best_bound):
            ranks = ranks_of(numbers)
            figures += [
                (f"{name} {rank}" if len(ranks) > 1 else name, each)
                for rank, each in enumerate(ranks, 1)
                if each is not None
            ]
        if result.gap:
            figures.append(("Gap", wording.percentage(result.gap)))
    status = (
        "optimal"
        if result.status == "optimal"
        else "not proved optimal"
        if model.objective
        else "a solution"
    )
    stop = f", {wording.STOPS[result.stopped_by]}" if result.stopped_by else ""
    name = model.files[0][0].replace("\\", "/").rpartition("/")[2] if model.files else ""
    title = printable(name.removesuffix(".csp")) if name[:1] not in "<" else "Solution"
    return Summary(title, status + stop, figures, broken_in(model.wishes, assignment))


def _items(declaration: Declaration, assignment: Assignment) -> list[Item]:
    return list(map(Item, flattened([declaration.value(assignment)]), declaration.cells))


def _set_name(model: Model, array: Declaration, dimension: int) -> str:
    """One that is no variable's, so that the table can be read back."""
    names = array.over[dimension] if array.over else None
    name = names.name if names else "index" if len(array.ranges) == 1 else f"index {dimension + 1}"
    taken = {each.name.casefold() for each in (*model.shown, *model.declarations)}
    return f"({name})" if name.casefold() in taken else name
