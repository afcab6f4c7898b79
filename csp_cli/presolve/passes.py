"""The passes, in the order in which they run."""

from collections.abc import Callable
from enum import Enum
from importlib import import_module

from csp_cli.presolve.context import Context

Census = dict[str, int]


class Keeps(Enum):
    """EVERY_SOLUTION: the solutions before and after are in one-to-one correspondence.
    SOME_OPTIMUM: no solution is gained, and if there were any, a best one is left."""

    EVERY_SOLUTION = "every solution"
    SOME_OPTIMUM = "some optimum"


class Pass:
    """The function `name` of a module of this package, which is imported only if it `applies`.

    The function takes a Context and returns how many reductions it made.
    """

    def __init__(
        self,
        name: str,
        keeps: Keeps,
        applies: Callable[[Census], object],
        repeats: bool = True,
        module: str = "",
    ) -> None:
        self.name, self.keeps, self.applies, self.repeats = name, keeps, applies, repeats
        self._module = f"csp_cli.presolve.{module or name}"

    def run(self, context: Context) -> int:
        reductions: int = getattr(import_module(self._module), self.name)(context)
        return reductions


_ALL = Keeps.EVERY_SOLUTION
# The passes that post a copy of the model on the kernel leave larger ones alone.
_MOST_TO_PROBE, _MOST_TO_ELIMINATE = 10_000, 300

PASSES = (
    Pass("bounds", _ALL, lambda has: has["rows"] or has["clauses"]),
    Pass("equal_variables", _ALL, lambda has: has["binary_equations"]),
    Pass("equal_literals", _ALL, lambda has: has["binary_clauses"] > 1),
    # Before affine views, which would turn `x != y` into `x != z + 1`.
    Pass("all_different", _ALL, lambda has: has["disequations"] >= 6, repeats=False),
    Pass("affine_variables", _ALL, lambda has: has["binary_equations"], module="equal_variables"),
    Pass("duplicate_rows", _ALL, lambda has: has["rows"] > 1, module="duplicates"),
    Pass("parallel_sums", _ALL, lambda has: has["long_rows"] > 1),
    Pass("coefficients", _ALL, lambda has: has["inequalities"]),
    Pass("boolean_rows", _ALL, lambda has: has["rows"] and has["booleans"], module="cliques"),
    Pass("dual_fixing", Keeps.SOME_OPTIMUM, lambda has: has["goals"]),
    Pass(
        "probing",
        _ALL,
        lambda has: has["booleans"] and has["constraints"] <= _MOST_TO_PROBE,
        repeats=False,
    ),
    Pass("duplicate_clauses", _ALL, lambda has: has["clauses"] > 1, module="duplicates"),
    Pass("cliques", _ALL, lambda has: has["binary_clauses"] >= 28, repeats=False),
    Pass(
        "wide_rows",
        _ALL,
        lambda has: has["wide_variables"] > 1 and has["constraints"] <= _MOST_TO_ELIMINATE,
        repeats=False,
    ),
)
