"""Setting a Learner up."""

from collections.abc import Callable, Sequence

from csp_cli.kernel.atoms import Literal
from csp_cli.kernel.engine import Engine
from csp_cli.search.auditing import Auditor, is_checked_build
from csp_cli.search.learning import Learner
from csp_cli.search.plan import Plan


def learner_for(post: Callable[[], Engine], plan: Plan, facts: Sequence[Literal] = ()) -> Learner:
    """`post` gives the problem in a new store each time. The facts must leave a solution."""
    engine = post()
    for fact in facts:
        engine.assume(fact)
    learner = Learner(engine, plan)
    learner.adopt_clauses()
    audit(learner, engine, post)
    return learner


def audit(learner: Learner, engine: Engine, post: Callable[[], Engine]) -> None:
    if is_checked_build():
        learner.analysis.reasons.verifier = Auditor(engine, post())
