"""Which separator a table has, and which of its first rows is the header."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from csp_cli.base.text import Text
from csp_cli.frontends.tables.cells import Cell, Line, Scanner
from csp_cli.frontends.tables.values import readings_of, truth_of

_SEPARATORS = ",;\t|"
# Excel's way to name the separator. Saved again, the line may gain quotes and empty cells.
_DECLARED_SEPARATOR = re.compile(r'\s*+"?sep=([^\w"\n])"?[,;\t ]*+$', re.I | re.M)
_ROWS_SAMPLED = 30


def is_plain_value(text: str) -> bool:
    return bool(readings_of(text)) or truth_of(text) is not None


class Expectations(NamedTuple):
    """What the caller knows of a table. With no `is_name`, the header is told by its shape.

    A row of cells that `is_value` accepts is no title, and unless `names_may_be_values`, no header.
    For `is_typed`, see Scanner. `title` is what its sheet is likely to be called.
    """

    is_name: Callable[[str], bool] = lambda _: False
    is_value: Callable[[str], bool] = is_plain_value
    is_typed: bool = False
    names_may_be_values: bool = False
    title: str = ""


class Layout(NamedTuple):
    """`header` has each name whole, and `written_header` is that row as the separator cuts it.

    `rival` is another separator that fits as well.
    """

    separator: str
    above: list[Line]
    header: Line
    written_header: Line
    rival: str | None = None


def find_layout(text: Text, expected: Expectations) -> Layout | None:
    """None if there is no row at all. Nothing is refused here, so a caller may try any text."""
    characters = text.characters
    declared = _DECLARED_SEPARATOR.match(characters)
    separators = [each for each in _SEPARATORS if each == "," or each in characters]
    candidates = []
    for separator in declared[1] if declared else separators:
        scanner = Scanner(characters, separator, expected.is_typed)
        sample = list(islice(scanner.lines(declared.end() if declared else 0), _ROWS_SAMPLED))
        if not sample:
            return None
        place = _place_of_header(sample, expected)
        header = _rejoined(sample[place])
        names = sum(expected.is_name(cell.text) for cell in header.filled)
        last = header.filled[-1].column
        rows = sum(_fits(line, last) for line in [header, *sample[place + 1 :]])
        layout = Layout(separator, sample[:place], header, sample[place])
        candidates.append(((names, rows), layout))
    best = max(score for score, _ in candidates)
    first, *others = [layout for score, layout in candidates if score == best]
    return first._replace(rival=others[0].separator) if others and best[1] else first


def layout_of_rows(lines: list[Line], expected: Expectations) -> Layout | None:
    """For rows that need no separator."""
    if not lines:
        return None
    place = _place_of_header(lines[:_ROWS_SAMPLED], expected)
    return Layout("", lines[:place], lines[place], lines[place])


def _fits(line: Line, last: int) -> bool:
    """Whether it is a row of several cells that ends at the header's last column."""
    filled = line.filled
    return len(filled) > 1 and filled[-1].column <= last < len(line.cells)


def _place_of_header(sample: list[Line], expected: Expectations) -> int:
    whole, partial = [], []
    widths = [_rejoined(line).filled[-1].column + 1 for line in sample]
    # A title reaches at most half way across the table.
    first_wide = next(place for place, width in enumerate(widths) if 2 * width > max(widths))
    for place, line in enumerate(sample):
        texts = [cell.text for cell in _rejoined(line).filled]
        has_values = not expected.names_may_be_values and any(map(expected.is_value, texts))
        if has_values or not any(map(expected.is_name, texts)):
            continue
        if not all(map(expected.is_name, texts)):
            partial.append(place)
        elif len(texts) > 1 and not expected.names_may_be_values:
            return place
        else:
            whole.append(place)  # It may yet be a title that happens to be a name.
    if expected.names_may_be_values:  # Any name may then be in a title, or in a row.
        whole, partial = [place for place in sorted(whole + partial) if place >= first_wide], []
    return (whole or partial or [first_wide])[0]


def _rejoined(line: Line) -> Line:
    """With a name such as `x[ann,1]` made whole, where it was cut for want of quotes."""
    cells: list[Cell] = []
    opened = None
    for cell in line.cells:
        cells.append(cell._replace(column=len(cells)))
        if cell.text.rfind("[") > cell.text.rfind("]"):
            opened = len(cells) - 1
        elif opened is not None and "]" in cell.text:
            name = ",".join(each.text for each in cells[opened:])
            cells[opened:] = [cells[opened]._replace(text=name)]
            opened = None
    return line._replace(cells=cells)
