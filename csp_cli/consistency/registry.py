"""Finding levels by name: the built-in ones, and those that installed packages add."""

from collections.abc import Iterator
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Any, NamedTuple, get_args

from csp_cli.base.budget import Stopped
from csp_cli.base.errors import ModelError
from csp_cli.consistency.stage import Stage
from csp_cli.lowering.for_closure import BaseLevel

ENTRY_POINT_GROUP = "csp_cli.levels"

# Entry points like any plug-in's, in the order of `csp compare`. They stand here because to
# read the installed packages' metadata takes longer than most filters do.
BUILT_IN = {
    "nc": "csp_cli.consistency.builtin:NodeConsistency",
    "ac": "csp_cli.consistency.builtin:ArcConsistency",
    "gac": "csp_cli.consistency.builtin:GeneralisedArcConsistency",
    "sac": "csp_cli.consistency.builtin:SingletonArcConsistency",
    "1ac": "csp_cli.consistency.builtin:OneArcConsistency",
    "spac": "csp_cli.consistency.builtin:SingletonPropagatedArcConsistency",
    "pc": "csp_cli.consistency.builtin:PathConsistency",
    "polysa": "csp_cli.consistency.polyhedral:PolyhedronCheck",
}
_FULL_NAMES = {
    "nc": ("node",),
    "ac": ("arc",),
    "gac": ("domain", "hyperarc", "generalisedarc", "generalizedarc"),
    "sac": ("singleton", "singletonarc"),
    "pc": ("path",),
}


class Level(NamedTuple):
    """A level's name, and the `module:attribute` that makes its stage."""

    name: str
    target: str

    def load(self) -> "LoadedLevel":
        with self.blamed():
            make = resolve_name(self.target)
            base: Any = getattr(make, "base", "gac")
            if base not in get_args(BaseLevel):
                raise ValueError(f"its base is {base!r}, not 'nc', 'ac' or 'gac'")
            algorithms = tuple(getattr(make, "algorithms", ()))
            return LoadedLevel(
                self, make, base, algorithms, bool(getattr(make, "idempotent", False))
            )

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn whatever a plug-in raises into an error that names it."""
        try:
            yield
        except Stopped:
            raise
        except (Exception, SystemExit) as failure:
            if self.name in BUILT_IN:
                raise
            raise ModelError(
                f"the plug-in level '{self.name}' ({self.target}) failed:"
                f" {type(failure).__name__}: {failure}",
                hint="report this to the plug-in's author; the other levels are not affected",
            ) from failure


class LoadedLevel(NamedTuple):
    level: Level
    make: Any
    base: BaseLevel
    algorithms: tuple[str, ...]
    idempotent: bool

    def stage(self, algorithm: str | None) -> Stage:
        with self.level.blamed():
            stage: Stage = self.make() if algorithm is None else self.make(algorithm)
        return stage


def all_levels() -> dict[str, str]:
    """A plug-in cannot take a built-in level's name."""
    from importlib.metadata import entry_points

    added = {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
    return BUILT_IN | {name: added[name] for name in sorted(added) if name not in BUILT_IN}


def levels_in(names: str) -> list[Level]:
    """The levels of a list such as "gac,sac"."""
    return [_find(name) for name in split_list(names)]


def split_list(names: str) -> list[str]:
    return list(dict.fromkeys(name.strip() for name in names.split(",")))


def _find(name: str) -> Level:
    known = BUILT_IN if name in BUILT_IN else all_levels()
    for spelling in (name, name.lower()):
        if spelling in known:
            return Level(spelling, known[spelling])
    raise ModelError(f"there is no level '{name}'", hint=_level_hint(name, known))


def _level_hint(name: str, known: dict[str, str]) -> str:
    """The literature names algorithms as it does levels: AC-3, SAC-1."""
    for level, target in BUILT_IN.items():
        for algorithm in Level(level, target).load().algorithms:
            if _plain(algorithm) == _plain(name):
                return (
                    f"{algorithm} is an algorithm, and its level is {level}; in 'csp filter' or"
                    f" 'csp solve', write '--level {level} --algorithm {algorithm}'"
                )
    for level in known:
        if _plain(name) in (_plain(level), *_FULL_NAMES.get(level, ())):
            return f"did you mean '{level}'?"
    return "the levels are " + ", ".join(known)


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower())).removesuffix("consistency")
