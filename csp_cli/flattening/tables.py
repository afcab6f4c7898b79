"""A table, once its terms are linear forms."""

from collections.abc import Sequence
from fractions import Fraction

from csp_cli.flat.forms import Form
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate
from csp_cli.flattening.arithmetic import in_common_unit
from csp_cli.kernel.state.atoms import TRUE, Literal, negated
from csp_cli.model.expressions import Number


class PlainTable:
    """A table restated over distinct variables, with distinct rows that lie within their bounds."""

    def __init__(
        self, helpers: Helpers, forms: Sequence[Form], rows: Sequence[Sequence[Number]]
    ) -> None:
        self._helpers = helpers
        columns: dict[int, list[int | None]] = {}
        for at, form in enumerate(forms):
            x, values = self._column(form, [row[at] for row in rows])
            earlier = columns.get(x, values)
            columns[x] = [a if a == b else None for a, b in zip(earlier, values, strict=True)]
            helpers.builder.poll()
        self._xs = list(columns)
        candidates = zip(*columns.values(), strict=True) if columns else [() for _ in rows]
        self._rows = tuple([row for row in dict.fromkeys(candidates) if None not in row])

    def require(self, allowed: bool, guard: Literal = TRUE) -> None:
        builder = self._helpers.builder
        if self._xs and self._rows:
            builder.require_call(Predicate("table", (self._rows, allowed)), self._xs, guard)
        elif bool(self._rows) != allowed:
            builder.require_any([negated(guard)])

    def literal(self) -> Literal:
        literal = self._helpers.new_literal()
        self.require(True, literal)
        self.require(False, negated(literal))
        return literal

    def _column(self, form: Form, cells: list[Number]) -> tuple[int, list[int | None]]:
        """A variable, and its value for each cell, or None where it has none."""
        if len(form.coefficients) == 1:
            [(x, factor)], offset = form.coefficients.items(), form.constant
        elif form.coefficients:
            factor, [whole] = in_common_unit([form])
            x, offset = self._helpers.variable_for(whole), 0
        else:
            x, factor, offset = 0, 1, form.constant
        if factor != 1 or offset != 0:
            cells = [Fraction(cell - offset) / factor for cell in cells]
        low, high = self._helpers.flat.bounds(x)
        return x, [int(v) if low <= v <= high and v.denominator == 1 else None for v in cells]
