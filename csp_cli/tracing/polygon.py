"""The region of two real variables, as each row cuts it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import cast

from flint import fmpq

from csp_cli.model.events import Event
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import Model
from csp_cli.polyhedron.geometry import Row, fraction
from csp_cli.polyhedron.reading import parts_of
from csp_cli.tracing.reasons import name_of

Corner = tuple[Fraction, Fraction]


def cuts(model: Model) -> Iterator[Event]:
    reals = [each for each in model.variables if each.real]
    if len(reals) != 2:
        return
    (left, right), (bottom, top) = (cast("RealRange", each.real) for each in reals)
    if left > right or bottom > top:
        return
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    strict: list[Row] = []
    for constraint in model.constraints:
        parts = parts_of(constraint) if constraint.has_reals else None
        if corners and parts and parts.row and set(parts.columns) <= {x.index for x in reals}:
            before, corners = corners, _clipped(corners, parts.row, reals)
            strict += [parts.row] if parts.disequation else []
            # A strict row leaves out its own line, and with it a region that lies along that line.
            if any(len(_on_line(corners, row, reals)) == len(corners) for row in strict):
                corners = []
            if not corners:
                text = "nothing is left of the region"
            elif set(corners) == set(before):
                is_touched = parts.disequation and _on_line(corners, parts.row, reals)
                text = "the row cuts nothing off" + " but its own line" * bool(is_touched)
            else:
                text = f"the region keeps {len(corners)} corner" + "s" * (len(corners) != 1)
            yield Event(
                "row", f"{text} ({name_of(constraint)})", constraint=constraint, polygon=corners
            )


def _on_line(corners: list[Corner], row: Row, reals: Sequence[Variable]) -> list[Corner]:
    excess = _excess(corners, row, reals, *next(row.sides()))
    return [each for each in corners if excess[each] == 0]


def _excess(
    corners: list[Corner], row: Row, reals: Sequence[Variable], sign: int, bound: fmpq
) -> dict[Corner, Fraction]:
    """How far each corner passes one side of a row."""
    a, b = (dict(row.direction.terms()).get(x.index, 0) for x in reals)
    return {p: sign * (a * p[0] + b * p[1]) - fraction(bound) for p in corners}


def _clipped(corners: list[Corner], row: Row, reals: Sequence[Variable]) -> list[Corner]:
    for side in row.sides():
        excess = _excess(corners, row, reals, *side)
        kept = []
        for p, q in pairwise(corners + corners[:1]):
            kept += [p] if excess[p] <= 0 else []
            if excess[p] * excess[q] < 0:
                share = excess[p] / (excess[p] - excess[q])
                kept.append((p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])))
        corners = list(dict.fromkeys(kept))
    return corners
