"""A solution as a file for people: a workbook, a table or a page."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from csp_cli.base.errors import ModelError
from csp_cli.base.files import check_writable, is_same_file, write_whole
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult

_WRITERS = {".xlsx": "workbook", ".csv": "delimited", ".html": "page"}


def check_output(model: Model, path: str, also_read: Iterable[str] = ()) -> None:
    """Raise whatever would keep a solution from being written there."""
    writer = _writer_for(path)
    check_writable(path)
    check_not_read(model, path, also_read)
    import_module(writer).check(model)


def check_not_read(model: Model, path: str, also_read: Iterable[str] = ()) -> None:
    names = *[name for name, _ in model.files], *model.data_files, *also_read
    if any(is_same_file(path, name) for name in names):
        raise ModelError(f"the model reads '{path}'", hint="write to another file")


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
