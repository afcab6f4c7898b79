"""A solution as a file for people: a workbook, a table or a page."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from csp_cli.base.errors import ModelError
from csp_cli.base.files import check_writable, write_whole
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult

_WRITERS = {".xlsx": "workbook", ".csv": "delimited", ".html": "page"}


def check_output(model: Model, path: str, also_read: Iterable[str] = ()) -> None:
    """Raise whatever would keep a solution from being written there."""
    writer = _writer_for(path)
    check_writable(path)
    for name in (*[name for name, _ in model.files], *model.data_files, *also_read):
        if os.path.exists(name) and os.path.exists(path) and Path(path).samefile(name):  # noqa: PTH110
            raise ModelError(f"the model reads '{path}'", hint="write the plan to another file")
    import_module(writer).check(model)


def write_output(model: Model, result: SolveResult, path: str) -> bool:
    """False, and the file is left alone, if there is no solution."""
    check_output(model, path)
    if result.last_assignment is None:
        return False
    write_whole(path, import_module(_writer_for(path)).contents(model, result))
    return True


def _writer_for(path: str) -> str:
    if writer := _WRITERS.get(Path(path).suffix.lower()):
        return f"{__name__}.{writer}"
    hint = "for any other format, use --format and '>'"
    raise ModelError(f"'{path}' does not end in .xlsx, .csv or .html", hint=hint)
