"""Alldifferent and table, once their terms are linear forms."""

from collections.abc import Sequence
from fractions import Fraction

from csp_cli.kernel.state.atoms import TRUE, Literal, negated
from csp_cli.lowering.arithmetic import in_common_unit
from csp_cli.lowering.forms import Form
from csp_cli.lowering.network import Network
from csp_cli.lowering.rows import form_bounds, variable_for
from csp_cli.model.expressions import Number
from csp_cli.model.limits import MAX_VALUE
from csp_cli.propagators.extensional.table import AllowedTable, ForbiddenTable
from csp_cli.propagators.matching.alldifferent import AllDifferent


def require_all_different(
    network: Network, forms: Sequence[Form], matching: bool, thrifty: bool
) -> None:
    terms = []
    for form in in_common_unit(forms)[1]:
        least, most = form_bounds(network, form)
        reach = max(-least, most, form.constant, -form.constant)
        if list(form.coefficients.values()) == [1] and reach <= MAX_VALUE:
            terms.append((next(iter(form.coefficients)), int(form.constant)))
        else:
            terms.append((variable_for(network, form), 0))
    if len(set(terms)) < len(terms):
        network.require_any([])
    elif len(terms) > 1:
        AllDifferent(network.store, terms, matching and len(terms) > 2, thrifty)
        # The matching leaves out domains with many values, whose bounds can still be crowded.
        if (
            thrifty
            and len(terms) > 2
            and any(network.store.size(x) > 2 * len(terms) for x, _ in terms)
        ):
            from csp_cli.propagators.matching.hall_intervals import HallIntervals

            HallIntervals(network.store, terms, thrifty)


class PlainTable:
    """A table restated over distinct variables, with distinct rows that lie within their bounds."""

    def __init__(
        self, network: Network, forms: Sequence[Form], rows: Sequence[Sequence[Number]]
    ) -> None:
        self._network = network
        columns: dict[int, list[int | None]] = {}
        for at, form in enumerate(forms):
            x, values = self._column(form, [row[at] for row in rows])
            earlier = columns.get(x, values)
            columns[x] = [a if a == b else None for a, b in zip(earlier, values, strict=True)]
            network.poll()
        self._xs = list(columns)
        candidates = zip(*columns.values(), strict=True) if columns else [() for _ in rows]
        self._rows: list[tuple[int, ...]] = [
            row for row in dict.fromkeys(candidates) if None not in row
        ]

    def require(self, allowed: bool, guard: Literal = TRUE) -> None:
        network, xs, rows = self._network, self._xs, self._rows
        if not xs or not rows:
            if bool(rows) != allowed:
                network.require_any([negated(guard)])
        else:
            (AllowedTable if allowed else ForbiddenTable)(network.store, xs, rows, guard)

    def literal(self) -> Literal:
        literal = self._network.new_literal()
        self.require(True, literal)
        self.require(False, negated(literal))
        return literal

    def _column(self, form: Form, cells: list[Number]) -> tuple[int, list[int | None]]:
        """A variable, and its value for each cell, or None where it has none."""
        if len(form.coefficients) == 1:
            [(x, factor)], offset = form.coefficients.items(), form.constant
        elif form.coefficients:
            factor, [whole] = in_common_unit([form])
            x, offset = variable_for(self._network, whole), 0
        else:
            x, factor, offset = self._network.constant(0), 1, form.constant
        if factor != 1 or offset != 0:
            cells = [Fraction(cell - offset) / factor for cell in cells]
        low, high = self._network.bounds(x)
        return x, [int(v) if low <= v <= high and v.denominator == 1 else None for v in cells]
