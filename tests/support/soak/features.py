"""The solver's features, forced on or off. A setting is a list of their names."""

from contextlib import contextmanager
from functools import partial

import forcing
import pytest

from csp_cli.lowering import for_search
from csp_cli.polyhedron import hull, simplex
from csp_cli.presolve import loop
from csp_cli.presolve.passes import PASSES
from csp_cli.search.engines import portfolio, specialists
from csp_cli.search.neighbourhoods import search as neighbourhoods
from csp_cli.search.spaces import integers, part

_ENGINES = ("relaxation", "cores", "neighbourhoods", "jumps")
# Each gives the options of `solve` that it needs, if any. At most one is in a setting.
SEARCHES = {
    "default": lambda patch: None,
    "dfs": lambda patch: {"search": "dfs"},
    "learn": lambda patch: {"search": "learn"},
    "only the LP": lambda patch: forcing.force(patch, "lp"),
    "only cores": lambda patch: forcing.force(patch, "cores"),
    "early turns": lambda patch: forcing.force(patch, "turns"),
    "early neighbourhoods": lambda patch: _hurry(patch, neighbourhoods, _WORK=300, _PATIENCE=1),
    "early jumps": lambda patch: _hurry(patch, portfolio, _FIRST_TURN=0),
    "maintained sac": lambda patch: {"maintain": "sac"},
}
SWITCHES = [
    *[f"no {each.name}" for each in PASSES],
    *[f"no {each}" for each in (*_ENGINES, "symmetry", "parts")],
    "early shaving",
    "reals as if many",
    "a start",
]


def draw_setting(rng):
    """Most switches are off together, or on together, as one pass may hide another's fault."""
    chance = rng.choice([0, 0, 0.1, 0.5, 0.9])
    return [rng.choice(list(SEARCHES)), *[each for each in SWITCHES if rng.random() < chance]]


@contextmanager
def applied(setting):
    """Yields the options for `solve`."""
    with pytest.MonkeyPatch.context() as patch:
        passes = [each for each in PASSES if f"no {each.name}" not in setting]
        patch.setattr(for_search, "presolve", partial(loop.presolve, passes=passes))
        recipes = specialists.Specialists.recipes_for
        patch.setattr(
            specialists.Specialists,
            "recipes_for",
            lambda *own: [each for each in recipes(*own) if f"no {each.name}" not in setting],
        )
        for name, method in ("no symmetry", "_break_symmetry"), ("no parts", "_try_splitting"):
            if name in setting:
                patch.setattr(integers.IntegerSpace, method, lambda *_: None)
        if "early shaving" in setting:
            patch.setattr(part, "_PAUSES_BEFORE_SHAVING", 1)
            patch.setattr(part, "_WORK_BETWEEN_PAUSES", 500)
        if "reals as if many" in setting:
            patch.setattr(hull, "_PUSHES", 0)
            patch.setattr(simplex, "_LARGE", 1)
        searches = [SEARCHES[each] for each in setting if each in SEARCHES]
        yield (searches and searches[0](patch)) or {}


def _hurry(patch, module, **constants):
    forcing.force(patch, "turns")
    for name, value in constants.items():
        patch.setattr(module, name, value)
