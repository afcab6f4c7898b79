"""CPMpy's SolverInterface."""

from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from time import monotonic
from typing import Any, Self

import cpmpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

from csp_cli.api.results import SolveResult
from csp_cli.api.searching import solve
from csp_cli.base.budget import Budget
from csp_cli.base.errors import Location
from csp_cli.cpmpy.translation import NATIVE, Translator
from csp_cli.explanation.oracles import Oracle, oracle_of
from csp_cli.frontends.building.terms import conjuncts
from csp_cli.model.expressions import Condition
from csp_cli.model.model import Constraint, Declaration, Model, Objective, Origin, Solution
from csp_cli.search.engines.interface import NO_LIMIT

NAME = "csp"
_ORIGIN = Origin(Location("<cpmpy>", 1, 1, ""), "")
_STATUSES = {
    "sat": "FEASIBLE",
    "optimal": "OPTIMAL",
    "unsat": "UNSATISFIABLE",
    "unknown": "UNKNOWN",
}


class CPM_csp(SolverInterface):
    """Further keywords of `solve` and `solveAll` are those of `csp_cli.solve`, such as `jobs`."""

    supported_global_constraints = supported_reified_global_constraints = NATIVE

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self._translator = Translator()
        self._constraints: list[Constraint] = []
        self._goal: tuple[Any, Objective] | None = None
        self._hints: dict[int, int] = {}  # by index
        self._refuted: list[Any] | None = None  # the assumptions of the last call, if it failed
        self._oracle: tuple[Oracle, dict[str, int]] | None = None
        super().__init__(NAME, cpm_model, subsolver)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return version("csp-cli")

    @property
    def native_model(self) -> Model:
        """For `csp_cli.explain`, `filter` and the rest."""
        variables = tuple(self._translator.variables.values())
        declarations = tuple([Declaration(x.name, (), (x,), _ORIGIN) for x in variables])
        own = {each.name for each in self.user_vars}
        shown = tuple([each for each in declarations if each.name in own])
        objective = self._goal[1] if self._goal else None
        return Model(variables, declarations, tuple(self._constraints), shown, objective)

    def solver_var(self, cpm_var: Any) -> object:
        return self._varmap.setdefault(str(cpm_var), self._translator.term(cpm_var))

    def add(self, cpm_expr: Any) -> Self:
        try:
            self._note_variables(cpm_expr)
            for each in toplevel_list(cpm_expr):
                self._require(self._translator.condition(each), each)
        except RecursionError:
            raise NotSupportedError("csp cannot take a constraint nested so deeply") from None
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        self._note_variables(getattr(expr, "vars", expr))
        term = self._translator.objective(expr)
        self._require(True, expr)
        self._goal = expr, Objective("minimize" if minimize else "maximize", (term,), _ORIGIN)

    def has_objective(self) -> bool:
        return self._goal is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError("a hint needs one value for each variable")
        self._hints = {}
        for x, value in zip(variables, values, strict=True):
            plain = getattr(x, "_bv", x)
            if value is not None:
                self._hints[self._translator.variable(plain).index] = (
                    int(value) if plain is x else 1 - int(value)
                )

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        literals = list(assumptions if assumptions is not None else ())
        self._note_variables(literals)
        assumed = [Constraint(self._translator.condition(each), _ORIGIN) for each in literals]
        result = self._search(time_limit, assumed, display, options)
        self._refuted = literals if result.status == "unsat" and assumptions is not None else None
        return bool(result.found)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        **options: Any,
    ) -> int:
        """With an objective, the solutions are the optimal ones."""
        result = self._search(time_limit, [], display, {"limit": solution_limit, **options})
        if result.found:
            is_all = result.exhausted and result.found != solution_limit
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL if is_all else ExitStatus.FEASIBLE
        return result.found

    def get_core(self) -> list[Any]:
        """The assumptions that a refutation needs. What it learns serves the next call too."""
        assert self._refuted is not None, "a core needs a solve with assumptions and no solution"
        literals = self._refuted
        if not self._oracle or any(str(each) not in self._oracle[1] for each in literals):
            conditions = {str(each): self._translator.condition(each) for each in literals}
            model = self.native_model
            rules = [*model.requirements(), *[Constraint(x, _ORIGIN) for x in conditions.values()]]
            oracle = oracle_of(model._replace(constraints=tuple(rules), objective=None), Budget())
            first = len(rules) - len(conditions)
            self._oracle = oracle, {name: at for at, name in enumerate(conditions, first)}
        oracle, numbers = self._oracle
        asked = [*range(min(numbers.values(), default=0)), *[numbers[str(x)] for x in literals]]
        core = oracle.conflict_in(list(dict.fromkeys(asked)), NO_LIMIT) if literals else None
        if core is None or isinstance(core, bool):
            return literals
        return [each for each in literals if numbers[str(each)] in core]

    def _note_variables(self, expression: Any) -> None:
        for each in get_variables(expression):
            self.user_vars.add(each)
            self._varmap[each.name] = self._translator.variable(each)

    def _require(self, condition: Condition, given: Any) -> None:
        origin = _ORIGIN._replace(text=str(given)[:200])
        for whole in condition, *self._translator.definitions:
            self._constraints += [Constraint(each, origin) for each in conjuncts(whole)]
        self._translator.definitions.clear()
        self._oracle = None

    def _search(
        self,
        time_limit: float | None,
        assumed: Sequence[Constraint],
        display: Any,
        options: dict[str, Any],
    ) -> SolveResult:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        began, model = monotonic(), self.native_model
        model = model._replace(
            constraints=(*model.constraints, *assumed), start=tuple(self._hints.items())
        )

        def show(solution: Solution) -> None:
            self._assign(solution)
            self.print_display(display)

        self._assign({})
        # One search for an optimum displays each better solution, and a listing each that it lists.
        told: dict[str, Any] = {"on_solution": show}
        if self._goal and display is not None and "limit" not in options:
            told = {"on_improvement": show, "on_solution": self._assign}
        result = solve(model, time_limit=time_limit, **told, **options)
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = ExitStatus[_STATUSES[result.status]]
        self.cpm_status.runtime = self.cpm_status.solve_time = monotonic() - began
        return result

    def _assign(self, solution: Solution) -> None:
        for each in self.user_vars:
            value = solution.get(each.name)
            each._value = bool(value) if value is not None and each.is_bool() else value
        goal: Any = self._goal[0] if self._goal and solution else None
        goal = (
            None if isinstance(goal, FloatSum) else goal
        )  # CPMpy has it read from the sum itself.
        value = goal.value() if hasattr(goal, "value") else goal
        self.objective_value_ = int(value) if isinstance(value, bool) else value


def register() -> None:
    """Let `model.solve(solver="csp")` and CPMpy's tools find it. The default stays as it is."""
    others: Callable[[], list[tuple[str, type]]] = cpmpy.SolverLookup.base_solvers
    if NAME not in dict(others()):
        cpmpy.SolverLookup.base_solvers = classmethod(lambda _: [*others(), (NAME, CPM_csp)])
