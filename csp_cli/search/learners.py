"""Setting a CdclSearch up."""

from collections.abc import Callable, Sequence

from csp_cli.kernel.learning.auditing import Auditor, is_checked_build
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import Literal
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.plan import Plan


def learner_for(
    post: Callable[[], Engine], plan: Plan, facts: Sequence[Literal] = ()
) -> CdclSearch:
    """`post` gives the problem in a new store each time. The facts must leave a solution."""
    engine = post()
    for fact in facts:
        engine.assume(fact)
    learner = CdclSearch(engine, plan)
    audit(learner, engine, post)
    return learner


def audit(learner: CdclSearch, engine: Engine, post: Callable[[], Engine]) -> None:
    if is_checked_build():
        learner.analysis.reasons.verifier = Auditor(engine, post())
