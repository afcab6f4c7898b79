"""A solution's arrays as records, and as DataFrames."""

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from itertools import product
from typing import Any

from csp_cli.base.errors import ModelError
from csp_cli.model.model import Assignment, Declaration, Model
from csp_cli.report.shown import flattened

Record = dict[str, Any]


def records_of(model: Model, assignment: Assignment | None, names: Sequence[str]) -> list[Record]:
    if assignment is None:
        raise ModelError("there is no solution, and so there are no tables")
    arrays = [each for name in names or [""] for each in _arrays_called(str(name), model)]
    first = arrays[0]
    for each in arrays:
        if (each.ranges, each.over) != (first.ranges, first.over):
            raise ModelError(f"'{first.name}' and '{each.name}' are not over the same indices")
    header = [*_index_names(first), *[each.name for each in arrays]]
    indices = product(*map(first.indices, range(len(first.ranges))))
    cells = [flattened([each.value(assignment)]) for each in arrays]
    rows = zip(indices, *cells, strict=True)
    return [dict(zip(header, (*at, *values), strict=True)) for at, *values in rows]


def dataframe_of(records: list[Record], library: str) -> Any:
    if library not in ("pandas", "polars"):
        raise ModelError(f"there are no DataFrames of '{library}'", hint="try pandas or polars")
    columns = {key: [each[key] for each in records] for key in (records[0] if records else ())}
    for key, column in columns.items():
        if Fraction in map(type, column):
            columns[key] = [None if each is None else float(each) for each in column]
    return import_module(library).DataFrame(columns)


def _arrays_called(name: str, model: Model) -> list[Declaration]:
    known = {each.name: each for each in (*model.declarations, *model.shown) if each.ranges}
    columns = [each for each in known.values() if _index_names(each) == [name] and each.over]
    if name not in known and not columns:
        hint = f"it has {', '.join(known)}" if known else "it has no arrays"
        raise ModelError(f"the result has no table '{name}'", hint=hint)
    return [known[name]] if name in known else columns


def _index_names(array: Declaration) -> list[str]:
    """Those of its sets, numbered where they would be the same."""
    sets = array.over or [None] * len(array.ranges)
    names = [each.name if each else "index" for each in sets]
    taken = [*names, array.name]
    return [f"{x}{at}" if taken.count(x) > 1 else x for at, x in enumerate(names, 1)]
