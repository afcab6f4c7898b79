"""A list of dicts, or a DataFrame of pandas or Polars, as a sheet. Neither is imported."""

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import Any

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.source import Records
from csp_cli.frontends.tables.cells import Cell, Line, NumberCell
from csp_cli.frontends.tables.error_values import Fault
from csp_cli.frontends.tables.sheet import Sheet, check_extent
from csp_cli.frontends.tables.typed_values import text_of

_NOT_PLAIN = Fault("this is no number, text, date or truth value", "a cell holds one value")
_NOT_FINITE = Fault("this number is infinite", "give a large one in its place")
_MISSING = ("NAType", "NaTType", "NoneType")

_Column = tuple[object, Sequence[object]]


def records_sheet(records: Records, poll: Callable[[], None]) -> Sheet:
    """Its first line is the header. A place has the row, counted from 1, as its line."""
    columns = _columns_of(records)
    width, height = len(columns), len(columns[0][1]) if columns else 0
    check_extent(records.name, height, height * width)
    names = [text_of(name) or '""' for name, _ in columns]
    lines, faults = (
        [Line(list(map(Cell, names, range(width), range(width))), 1)],
        dict[int, Fault](),
    )
    for row in zip(*[values for _, values in columns], strict=True):
        poll()
        start = len(lines) * width
        cells = [_cell(value, start + at, at, faults) for at, value in enumerate(row)]
        lines.append(Line(cells, len(lines) + 1))

    def place(at: int) -> tuple[Location, str]:
        row, column = divmod(at, width or 1)
        opening = f"row {row}, '{names[column]}': " if row else ""
        return Location(records.name, max(row, 1), column + 1, ""), opening

    return Sheet(lines, faults, place)


def _columns_of(records: Records) -> list[_Column]:
    table: Any = records.rows
    if hasattr(table, "get_columns"):
        return [(each.name, _listed(each)) for each in table.get_columns()]
    if hasattr(table, "reset_index") and hasattr(table, "columns"):
        # An index that says more than where a row was is a column too.
        if any(table.index.names) or table.index.dtype.kind not in "iu":
            table = table.reset_index(allow_duplicates=True)
        return [(name, _listed(column)) for name, column in table.items()]
    rows = list(table) if isinstance(table, Iterable) and not isinstance(table, Mapping) else [0]
    if not all([isinstance(each, Mapping) for each in rows]):
        hint = 'give a list of dicts, as in [{"name": "Ann", "wage": 12.5}], a DataFrame or a path'
        raise ModelError(f"{records.name} is not a table", hint=hint)
    dicts: list[Any] = rows
    keys = dict.fromkeys([key for row in dicts for key in row])
    check_extent(records.name, len(dicts), len(dicts) * len(keys))
    return [(key, [row.get(key) for row in dicts]) for key in keys]


def _listed(series: Any) -> list[object]:
    values: list[object] = series.to_list()
    if str(series.dtype).lower() == "float32":  # Widened, 0.1 would be 0.100000001.
        return [_narrowed(each) if isinstance(each, float) else each for each in values]
    return values


def _narrowed(value: float) -> float:
    """The shortest decimal that is the same in 32 bits."""
    decimals = (float(f"{value:.{digits}g}") for digits in range(6, 10))
    return next((each for each in decimals if array("f", [each])[0] == value), value)


def _cell(value: Any, at: int, column: int, faults: dict[int, Fault]) -> Cell:
    if type(value).__module__ == "numpy" and not value.ndim:
        if value.dtype.kind in "Mm" and "[ns]" in value.dtype.name:  # It would become a count.
            value = value.astype(value.dtype.name.replace("[ns]", "[us]"))
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    if type(value).__name__ in _MISSING or (isinstance(value, float | Decimal) and value != value):
        return Cell("", at, column)
    if isinstance(value, float | Decimal) and not isfinite(value):
        faults[at] = _NOT_FINITE
    elif isinstance(value, Iterable) and not isinstance(value, str):
        faults[at] = _NOT_PLAIN
    elif isinstance(value, int | float | Decimal | Fraction) and not isinstance(value, bool):
        return NumberCell(text_of(value), at, column)
    return Cell("?" if at in faults else text_of(value), at, column)
