"""FlatZinc as it may have been saved, made into the bytes that the reader expects."""

import codecs
import re

from csp_cli.base.budget import Budget
from csp_cli.base.encodings import marked_encoding
from csp_cli.base.errors import ModelError
from csp_cli.base.file_kinds import guessed_kind, is_flatzinc_json, wrong_file
from csp_cli.base.files import check_size
from csp_cli.base.source import Source
from csp_cli.frontends.flatzinc.reader import read_flatzinc
from csp_cli.model.model import Model

_COMPILE = 'make FlatZinc with: minizinc --compile --solver "$(csp minizinc)" MODEL.mzn'


def load_flatzinc(source: Source, budget: Budget, keeps_text: bool = True) -> Model:
    """Raises ModelError for anything wrong or not supported, and Stopped if the budget runs out.

    Without `keeps_text` only what an error could be about can be quoted, which saves memory.
    """
    check_size(source)
    model = (_read_json if is_flatzinc_json(source) else _read_text)(source, budget, keeps_text)
    if model.unbounded:
        from csp_cli.bounding.boxes import boxed_in_place

        with budget.building():
            return boxed_in_place(model, budget)
    return model


def _read_json(source: Source, budget: Budget, keeps_text: bool) -> Model:
    from csp_cli.frontends.flatzinc.json_form import as_text

    with budget.building():
        text, lines = as_text(source.name, _cleaned(source.data), budget)
    return read_flatzinc(Source(source.name, text), budget, keeps_text, lines)


def _read_text(source: Source, budget: Budget, keeps_text: bool) -> Model:
    try:
        return read_flatzinc(Source(source.name, _cleaned(source.data)), budget, keeps_text)
    except ModelError:
        kind = guessed_kind(source)
        if kind is None or kind == "flatzinc":
            raise
        hint = _COMPILE if kind == "empty" else None
        if kind == "csp" and source.name.lower().endswith(".fzn"):
            hint = "give it a name that ends in .csp, and solve it with 'csp solve'"
        raise wrong_file(source.name, kind, hint) from None


def _cleaned(data: bytes | str) -> bytes:
    """A file can be huge, so a clean one is neither decoded nor copied."""
    if isinstance(data, str):
        data = data.encode(errors="replace")
    elif (encoding := marked_encoding(data)) and encoding != "UTF-8":
        data = data.decode(encoding, "replace").encode()
    if not data.isascii():
        # A no-break space, in UTF-8 or Windows-1252, unless its byte ends another character.
        data = re.sub(rb"(?<![\x80-\xff])(?:\xc2?\xa0)++", b" ", data.replace(codecs.BOM_UTF8, b""))
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")
