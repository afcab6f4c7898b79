"""What the flattening of a term, or of a global, asks of the flattener for its parts."""

from typing import Protocol

from csp_cli.flat.builder import Builder
from csp_cli.flat.forms import Form
from csp_cli.flat.helpers import Helpers
from csp_cli.kernel.state.atoms import Literal
from csp_cli.model.expressions import Condition, Expression

# The literals under which a term is defined are added to such a list. None stands for a term that
# has to be defined, whose operands can simply be kept from the values that would spoil it.
Provisos = list[Literal] | None


class Parts(Protocol):
    builder: Builder
    helpers: Helpers

    def require(self, condition: Condition) -> None: ...

    def literal(self, condition: Condition) -> Literal: ...

    def form(self, term: Expression, provisos: Provisos) -> Form: ...
