"""XCSP3's <instantiation>, bare or in the `v` lines of a solver's output."""

import re
from collections.abc import Iterator

from csp_cli.base.errors import ModelError
from csp_cli.base.text import Text
from csp_cli.frontends.xcsp3.variables import UNDEFINED, Variables
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Model

_PARTS = re.compile(r"[^<>]*+>\s*+<list>([^<]*+)</list>\s*+<values>([^<]*+)</values>")
_VALUE = re.compile(r"(\*|[-+]?[0-9]{1,30})(?:x([0-9]{1,7}))?")


def xcsp_solutions(text: Text, model: Model) -> Iterator[dict[Variable, Number]]:
    # The prefixes become blanks, so that offsets stay as they are.
    characters = re.sub(r"(?m)^(?:v |c .*)", lambda each: " " * len(each[0]), text.characters)
    variables = Variables(model.declarations)
    for opening in re.finditer("<instantiation", characters):
        try:
            if not (parts := _PARTS.match(characters, opening.end())):
                raise ModelError("an <instantiation> needs a <list> and its <values>")
            yield _assignment(variables, parts[1].split(), parts[2].split())
        except ModelError as error:
            raise text.error(opening.start(), error.message) from None


def _assignment(variables: Variables, names: list[str], words: list[str]) -> dict[Variable, Number]:
    cells: list[Variable] = []
    for name in names:
        if (found := variables.cells(name)) is None:
            raise ModelError(f"the model has no variable '{name[:40]}'")
        cells += found[0]
    values: list[str] = []
    for word in words:
        match = _VALUE.fullmatch(word)
        values += [match[1]] * int(match[2] or 1) if match else [word]
        if len(values) > len(cells):
            raise ModelError(f"there are more values than the {len(cells):,} variables")
    if len(values) < len(cells):
        cells = [x for x in cells if x.enumeration != UNDEFINED]
    if len(values) != len(cells) or len(set(cells)) != len(cells):
        raise ModelError(f"the {len(cells):,} variables need one value each")
    assignment: dict[Variable, Number] = {}
    for x, word in zip(cells, values, strict=True):
        if x.enumeration and word in x.enumeration.members:
            assignment[x] = x.enumeration.members.index(word) + 1
        elif word != "*" and (x.enumeration or not _VALUE.fullmatch(word)):
            raise ModelError(f"'{word[:40]}' is no value for '{x}'")
        elif word != "*":
            assignment[x] = int(word)
    return assignment
