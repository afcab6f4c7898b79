"""The solutions of a run: checked, counted and handed over."""

from collections.abc import Sequence

from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Solution
from csp_cli.search.request import Request
from csp_cli.search.verification import verify

# Solutions are checked until this many constraints have been evaluated, and after that only the
# ones whose number is a power of two.
_CHECKING_ALLOWANCE = 20_000


class Listing:
    def __init__(self, model: Model, request: Request) -> None:
        self._model, self._request = model, request
        self._cost_of_a_check = len(model.constraints) + len(model.variables)
        self.found = 0
        self.first: Sequence[Number] | None = None
        self.last: Sequence[Number] | None = None
        self.solutions: list[Solution] = []  # unless the request takes them as they come

    @property
    def wanted(self) -> int | None:
        """How many more, or None for all."""
        return self._request.limit and self._request.limit - self.found

    @property
    def is_full(self) -> bool:
        return self.found == self._request.limit

    def add(self, assignment: Sequence[Number]) -> None:
        number = self.found + 1
        if number * self._cost_of_a_check <= _CHECKING_ALLOWANCE or number.bit_count() == 1:
            verify(self._model, assignment)
        if self.first is None:
            self.first = assignment
        self.found, self.last = number, assignment
        if not self._request.count_only:
            self._hand_over(self._model.solution(assignment))

    def add_checked(self, solutions: list[Solution], ends: Sequence[Sequence[Number]]) -> None:
        """Those that another listing has taken, as far as they are wanted. `ends` are the
        assignments of its first and its last."""
        taken = solutions[: self.wanted]
        if len(taken) > 1:
            taken[-1] = solutions[-1]
        if taken:
            self.first, self.last = (
                ends[0] if self.first is None else self.first,
                ends[len(taken) > 1],
            )
        for solution in taken:
            self.found += 1
            self._hand_over(solution)

    def count_to(self, total: int) -> None:
        """For solutions that are only counted."""
        self.found = min(total, self._request.limit or total)

    def _hand_over(self, solution: Solution) -> None:
        (self._request.on_solution or self.solutions.append)(solution)
