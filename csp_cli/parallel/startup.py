"""Starting a pool of processes, or connecting to a cluster."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any, Self

from csp_cli.base.budget import Budget
from csp_cli.model.expressions import Variable
from csp_cli.model.lazy import LazyTuple
from csp_cli.model.model import Constraint, Declaration, Model, Origin, PackedConstraints
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.pool import WorkerPool
from csp_cli.parallel.processes import ProcessPool
from csp_cli.search.request import Request

if TYPE_CHECKING:
    from csp_cli.model.packed import Packed


@contextmanager
def coordinating(
    model: Model, request: Request, budget: Budget, jobs: int, cluster: str | None = None
) -> Iterator[Coordinator]:
    # Workers need neither the model's text nor the caller's functions, which may not pickle.
    model = model._replace(vocabulary=None, passages=(), files=())
    if model.packed and model.variables:
        model = _without_places(model)
    request = request._replace(on_solution=None, on_improvement=None, on_objective=None)
    problem = pickle.dumps((model, request))
    pool: WorkerPool
    if cluster:
        from csp_cli.parallel.cluster import ClusterPool

        pool = ClusterPool(cluster, problem, budget)
    else:
        pool = ProcessPool(jobs, problem)
    with closing(pool):
        yield Coordinator(pool, budget)


def _without_places(model: Model) -> Model:
    """FlatZinc stays packed. What an error could be about is `given`, and keeps its line."""
    declarations, constraints = model.declarations, model.constraints
    if not (isinstance(declarations, LazyTuple) and isinstance(constraints, PackedConstraints)):
        return model
    origin = declarations[0].origin
    rest = Declaration("", (range(len(model.variables)),), model.variables, origin)
    return model._replace(
        declarations=(*declarations.given.values(), rest),
        constraints=_Portable(constraints, model.variables, origin),
    )


class _Portable(tuple[Constraint, ...]):
    """Unpickles as the constraints that it was made from."""

    _arguments: tuple[object, ...]

    def __new__(cls, own: PackedConstraints, variables: Sequence[Variable], origin: Origin) -> Self:
        portable = super().__new__(cls)
        portable._arguments = len(own), own.given, own.packed, variables, origin
        return portable

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacking, self._arguments


def _unpacking(
    size: int,
    given: dict[int, Constraint],
    packed: "Packed",
    variables: Sequence[Variable],
    origin: Origin,
) -> PackedConstraints:
    constraints = PackedConstraints(
        size, given, lambda at: Constraint(packed.condition(at, variables), origin)
    )
    constraints.packed = packed
    return constraints
