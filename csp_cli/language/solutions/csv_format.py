"""Solutions as CSV: a row of names, then a row for each solution.

Cells are walked here, because the csv module does not keep their positions.
"""

import re
from collections.abc import Iterator

from csp_cli.language.solutions.assignment import Entry
from csp_cli.language.solutions.line_format import atom_value
from csp_cli.language.source import Text

# Spreadsheets part cells with semicolons in some countries, and with tabs on the clipboard.
_NAME = r'[ \xa0"]*+[^\W\d][^\s=,;"\[\]]*+(?:\[[-\d, ]++\])?[ \xa0"]*+'
HEADER = re.compile(
    rf"(?>[\s,;]|[#%].*)*+{_NAME}(?:([,;\t]){_NAME}(?:\1{_NAME})*+)?[,;\t ]*+$", re.M
)
_ROW = re.compile(r"^(?![^\S\n]*+[#%]).++", re.MULTILINE)


def csv_solutions(text: Text) -> Iterator[list[Entry]]:
    """An empty cell leaves its variable out."""
    header = HEADER.match(text.characters)
    separator = (header and header[1]) or ","
    cell = re.compile(rf'(?:^|(?<={separator}))(?>"[^"]*+"|\[[^]]*+\]|[^{separator}])*+', re.M)
    names: list[tuple[str, int]] = []
    for row in _ROW.finditer(text.characters):
        found = cell.finditer(text.characters, *row.span())
        cells = [(each[0].strip().strip('"').strip(), each.start()) for each in found]
        if not any(written for written, _ in cells):
            continue
        if not names:
            names = cells
            while not names[-1][0]:
                names.pop()
            continue
        if len(cells) < len(names) or any(written for written, _ in cells[len(names) :]):
            raise text.error(
                row.start(),
                f"this row does not have one cell for each name: {len(cells)} for {len(names)}",
                "to leave a variable out, leave its cell empty",
            )
        yield [
            Entry(name, name_at, atom_value(written, text, at), at)
            for (name, name_at), (written, at) in zip(names, cells, strict=False)
            if written
        ]
