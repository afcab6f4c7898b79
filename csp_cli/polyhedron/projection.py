"""What a row over integers and reals says of its integers alone."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from csp_cli.polyhedron.geometry import ZERO, Linear, Row, Span
from csp_cli.polyhedron.reading import Parts, rounded_inward


def integer_rows(all_parts: Sequence[Parts], reals: Mapping[int, Span]) -> Iterator[Row]:
    """With the reals at their most helpful, and the limit rounded, as the left side is whole."""
    strict = {
        (row.direction.columns[0], sign * bound)
        for row, disequation in all_parts
        if row and disequation and len(row.direction.columns) == 1
        for sign, bound in row.sides()
    }
    for row, disequation in all_parts:
        for sign, bound in row.sides() if row else ():
            terms = {column: sign * a for column, a in cast("Row", row).direction.terms()}
            ends = {c: reals[c][a < 0] for c, a in terms.items() if c in reals}
            if ends and len(ends) < len(terms):
                whole = Linear.of({c: a for c, a in terms.items() if c not in reals})
                room = bound - sum([terms[c] * end for c, end in ends.items()], ZERO)
                is_strict = bool(disequation) or not strict.isdisjoint(ends.items())
                yield rounded_inward(whole.at_most(room), is_strict)
