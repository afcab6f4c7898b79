"""Starting a pool of processes, or connecting to a cluster."""

import pickle
from collections.abc import Iterator
from contextlib import closing, contextmanager

from csp_cli.base.budget import Budget
from csp_cli.model.model import Model
from csp_cli.parallel.coordinator import Coordinator
from csp_cli.parallel.pool import WorkerPool
from csp_cli.parallel.processes import ProcessPool
from csp_cli.search.request import Request


@contextmanager
def coordinating(
    model: Model, request: Request, budget: Budget, jobs: int, cluster: str | None = None
) -> Iterator[Coordinator]:
    # Workers need neither the model's text nor the caller's functions, which may not pickle.
    model = model._replace(vocabulary=None, passages=(), files=())
    problem = pickle.dumps((model, request._replace(on_solution=None, on_improvement=None)))
    pool: WorkerPool
    if cluster:
        from csp_cli.parallel.cluster import ClusterPool

        pool = ClusterPool(cluster, problem, budget)
    else:
        pool = ProcessPool(jobs, problem)
    with closing(pool):
        yield Coordinator(pool, budget)
