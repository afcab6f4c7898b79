"""Choosing between processes and a cluster."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from csp_cli.model.budget import Budget
from csp_cli.model.model import Model
from csp_cli.parallel.crew import Crew, Foreman, briefing
from csp_cli.parallel.processes import Processes
from csp_cli.search.request import Request


class Workforce(NamedTuple):
    jobs: int
    cluster: str | None = None

    @contextmanager
    def hired(self, model: Model, request: Request, budget: Budget) -> Iterator[Foreman]:
        crew: Crew
        if self.cluster:
            from csp_cli.parallel.cluster import Cluster

            crew = Cluster(self.cluster, briefing(model, request), budget)
        else:
            crew = Processes(self.jobs, briefing(model, request))
        with closing(crew):
            yield Foreman(crew, budget)
