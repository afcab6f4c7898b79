"""From files, text and Python's own data to a model."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from csp_cli.api.budgets import limited
from csp_cli.base.budget import Budget
from csp_cli.base.encodings import as_typed
from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import is_flatzinc, is_xcsp3, refuse_minizinc
from csp_cli.base.files import read_source
from csp_cli.base.source import Records, Source
from csp_cli.model.model import Model

if TYPE_CHECKING:
    from csp_cli.frontends.csp.loading import Inputs
    from csp_cli.session import Session

Readable = str | os.PathLike[str] | Source


def load(
    *sources: Readable,
    defines: Mapping[str, object] | None = None,
    budget: Budget | None = None,
    data: Mapping[str, object] | None = None,
    folder: str | os.PathLike[str] | None = None,
    names: bool = False,
    time_limit: float | None = None,
) -> Model:
    """Read one model from files, or from text given as `Source(name, text)`.

    `defines` replaces `let` constants, as `-D` does, with numbers, lists, arrays or text. `data`
    replaces tables, as `--data` does, with files, lists of dicts or DataFrames. A model given as
    text reads no other file, unless it has a `folder`. With `names`, results are keyed by the names
    of indices. Raises ModelError if the model is wrong, and Stopped if the budget runs out.
    """
    texts = _model_sources(sources)
    kind = _foreign_kind(texts)
    if kind and (len(texts) > 1 or defines or data):
        others = f"it takes no other file, and no {'--data' if data else '-D'}"
        raise ModelError(
            f"{'an' if kind == 'XCSP3' else 'a'} {kind} file is a whole model: {others}"
        )
    with limited(budget, time_limit) as own:
        if kind == "XCSP3":
            from csp_cli.frontends.xcsp3.reader import read_xcsp3

            return read_xcsp3(texts[0], own)
        if kind == "FlatZinc":
            from csp_cli.frontends.flatzinc.loading import load_flatzinc

            return load_flatzinc(texts[0], own)
        from csp_cli.frontends.csp.loading import build_model

        return build_model(_inputs(texts, defines, data, folder, names), own)


def loads(
    text: str,
    *,
    defines: Mapping[str, object] | None = None,
    data: Mapping[str, object] | None = None,
    folder: str | os.PathLike[str] | None = None,
    names: bool = False,
    budget: Budget | None = None,
    time_limit: float | None = None,
) -> Model:
    """Read a model from its text, as `load` reads one from a file."""
    return load(
        Source("<text>", text),
        defines=defines,
        budget=budget,
        data=data,
        folder=folder,
        names=names,
        time_limit=time_limit,
    )


def open_session(
    *sources: Readable,
    level: str = "gac",
    defines: Mapping[str, object] | None = None,
    budget: Budget | None = None,
    data: Mapping[str, object] | None = None,
    folder: str | os.PathLike[str] | None = None,
    names: bool = False,
    time_limit: float | None = None,
) -> "Session":
    """Start from a model, as `load` reads it, or from nothing, to add and retract constraints."""
    from csp_cli.session import Session

    texts = _model_sources(sources)
    if kind := _foreign_kind(texts):
        hint = f"'csp solve', 'csp filter' and 'csp explain' read {kind}"
        raise ModelError(f"the shell works on .csp models, not on {kind}", hint=hint)
    with limited(budget, time_limit) as own:
        return Session(_inputs(texts, defines, data, folder, names), level, own)


def as_source(source: Readable) -> Source:
    if not isinstance(source, Source | str | bytes | os.PathLike):
        hint = "give a path, or a Source with a name and a text"
        raise ModelError(f"a {type(source).__name__} cannot be read as a file", hint=hint)
    return source if isinstance(source, Source) else read_source(source)


def _inputs(
    sources: Sequence[Source],
    defines: Mapping[str, object] | None,
    data: Mapping[str, object] | None,
    folder: str | os.PathLike[str] | None,
    names: bool,
) -> "Inputs":
    from csp_cli.frontends.csp.data_files import DataFiles
    from csp_cli.frontends.csp.loading import Inputs

    texts = {as_typed(name): _constant(name, value) for name, value in (defines or {}).items()}
    tables = {as_typed(name): _table(name, each) for name, each in (data or {}).items()}
    files = DataFiles(sources, tables, None if folder is None else os.fspath(folder))
    return Inputs(sources, texts, files, names)


def _constant(name: str, value: object) -> str:
    if isinstance(value, str):
        return as_typed(value)
    from csp_cli.frontends.csp.python_values import as_written

    return as_written(name, value)


def _table(name: str, given: object) -> str | Source | Records:
    if isinstance(given, str | os.PathLike):
        return os.fspath(given)
    return given if isinstance(given, Source) else Records(f"<{name}>", given)


def _foreign_kind(texts: Sequence[Source]) -> str | None:
    if any(map(is_flatzinc, texts)):
        return "FlatZinc"
    return "XCSP3" if any(map(is_xcsp3, texts)) else None


def _model_sources(sources: Sequence[Readable]) -> list[Source]:
    texts = list(map(as_source, sources))
    for each in texts:
        refuse_minizinc(each)
    return texts
