"""A bound on a goal from propagation alone: the destructive bound of Klein and Scholl (1999)."""

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST


def shave_from_below(engine: Engine, goal: int, best: int, work: int) -> None:
    """Raise its least value at the root past the ceilings that fail at once, found by halving."""
    engine.give_turn(None)
    deadline = engine.store.work() + work
    while not engine.is_refuted and engine.store.work() < deadline:
        least = engine.root_minimum(goal)
        if least >= best:
            return
        ceiling = (least + best) // 2
        engine.push_root()  # At a root, no propagator skips its costly part.
        is_possible = engine.assume((goal, AT_MOST, ceiling))
        engine.pop_root()
        if is_possible:
            best = ceiling
        else:
            engine.tighten_root((goal, AT_LEAST, ceiling + 1))
