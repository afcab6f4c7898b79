"""A constraint solver for models in plain text. The names here are public; all else may change."""

from csp_cli.api.loading import load, loads, open_session
from csp_cli.api.reasoning import check, compare, explain, explain_steps, filter
from csp_cli.api.results import SolveResult
from csp_cli.api.searching import compare_searches, repair, solve, trace, write
from csp_cli.base.budget import Budget, Progress, Stopped
from csp_cli.base.errors import Location, ModelError, ModelWarning, SolverFault
from csp_cli.base.intset import IntSet
from csp_cli.base.source import Source
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Model, Solution, Wish
from csp_cli.model.results import (
    Change,
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    Repair,
    RepairResult,
    SearchRun,
)

__all__ = [
    "Budget",
    "Change",
    "CheckResult",
    "ExplainResult",
    "FilterResult",
    "IntSet",
    "LevelRun",
    "Location",
    "Model",
    "ModelError",
    "ModelWarning",
    "Progress",
    "RealRange",
    "Repair",
    "RepairResult",
    "SearchRun",
    "Solution",
    "SolveResult",
    "SolverFault",
    "Source",
    "Stopped",
    "Wish",
    "check",
    "compare",
    "compare_searches",
    "explain",
    "explain_steps",
    "filter",
    "load",
    "loads",
    "open_session",
    "repair",
    "solve",
    "trace",
    "write",
]


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext csp_cli` calls."""
    from csp_cli.magic import register

    register(shell)
