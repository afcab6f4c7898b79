"""A model over integers alone, searched whole or in its independent parts."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import partial
from math import prod

from csp_cli.base.budget import Budget
from csp_cli.kernel.state.atoms import Literal
from csp_cli.lowering.shapes import is_basic, is_plain
from csp_cli.model.expressions import Number
from csp_cli.model.model import Assignment, Model
from csp_cli.model.race import Nogoods
from csp_cli.model.results import Statistics
from csp_cli.presolve import Keeps
from csp_cli.presolve.independent_parts import Split, independent_parts
from csp_cli.search.driver import Space
from csp_cli.search.listing import Listing
from csp_cli.search.plan import Roles, roles_in
from csp_cli.search.posting import Posting
from csp_cli.search.request import Request
from csp_cli.search.spaces.part import PartSearch

Steps = Callable[[PartSearch], Iterator[bool]]
# Joining the parts' solutions takes about as long as one part's turn, for so many variables.
_VARIABLES_FOR_A_TURN = 10_000


class IntegerSpace(Space):
    """The engines follow `tuning` where it is given. Workers vary that, and share `request`, so
    that presolve leaves them all the same variables."""

    def __init__(
        self, model: Model, request: Request, budget: Budget, tuning: Request | None = None
    ) -> None:
        self._model, self._request, self._budget = model, tuning or request, budget
        self._keeps_order = request.names_an_order or (bool(model.search) and not request.free)
        self._posting = Posting(model, request, budget)
        self.problem = self._posting.problem
        self._has_start = bool(request.start or model.start)
        self._needs_no_search = False
        self._split: Split | None = None
        self._roles: list[Roles] = []
        # By part: its search while that is under way, its best solution and its count.
        self._searches: dict[int, PartSearch] = {}
        self._bests: list[list[int] | None] = [None]
        self._counts: list[int] = [0]
        self._final_leasts: dict[int, list[int]] = {}  # of the parts whose search has ended
        self._symmetries = 0
        self._are_all_counted = False
        self._past_effort = Counter(nodes=0, failures=0, restarts=0)

    def open(self, may_split: bool = True) -> bool:
        request = self._request
        with self._budget.building():
            self._needs_no_search = self._is_decided_by_propagation()
        keeps = Keeps.EVERY_SOLUTION
        if request.limit == 1 and not self._keeps_order:
            keeps = Keeps.SOME_OPTIMUM
        is_counting = request.count_only and request.limit != 1 and not self._model.objective
        if not self._posting.presolve(None if self._needs_no_search else keeps):
            return False
        if may_split and (request.limit == 1 or is_counting) and not self._needs_no_search:
            self._try_splitting(is_counting)
        # Putting interchangeable things in order would most likely rule the start out.
        may_order = keeps is Keeps.SOME_OPTIMUM and not (
            self._posting.maintained or self._has_start
        )
        if may_order and self.problem.flat.goals:
            self._break_symmetry()
        consistent = bool(self._split) or (self._posting.post() and self.problem.post_objective())
        if not self._posting.maintained:
            self.problem.flat.drop_constraints_if_huge()
        return consistent

    def whole(self, prefers_declared: bool = False) -> PartSearch:
        """The search of a model that is not split."""
        if not self._searches:
            problem = self.problem
            with self._budget.building():
                roles, twin = (
                    roles_in(problem, self._request),
                    partial(self._posting.twin_of, problem.flat),
                )
                search = PartSearch(
                    problem.engine,
                    problem.flat,
                    problem.goals,
                    roles,
                    self._request,
                    self._budget,
                    twin,
                    prefers_declared,
                )
            if self._posting.maintained:
                search.tree.maintain = self._posting.maintained.run
            self._searches[0] = search
        return self._searches[0]

    def improvements(self) -> Iterator[list[int] | None]:
        """With no objective, just a first solution."""
        if self._needs_no_search:
            yield self.problem.assignment()
            return
        for has_improved in self._in_turns(PartSearch.improvements):
            yield self.best() if has_improved else None

    def least_costs(self) -> list[Number]:
        by_part = list(map(self._leasts_of_part, range(len(self._bests))))
        leasts = self._split.totals(by_part) if self._split else by_part[0]
        goals = self.problem.flat.goals
        return [goal.offset + goal.unit * least for goal, least in zip(goals, leasts, strict=True)]

    def hold_until(self, rank: int) -> None:
        for search in self._searches.values():
            search.first_wanted = rank

    def best(self) -> list[int] | None:
        """The model's variables, and then the helpers."""
        bests = [each for each in self._bests if each is not None]
        if len(bests) < len(self._bests):
            return None
        return self.problem.flat.completed(self._split.joined(bests) if self._split else bests[0])[
            1:
        ]

    def offer(self, assignment: Assignment) -> None:
        """Take what is better in another worker's `best`."""
        values = [0, *map(int, assignment)]
        for number, own in enumerate(self._split.divided(values) if self._split else [values]):
            if search := self._searches.get(number):
                search.offer(own)

    def short_nogoods(self) -> list[Nogoods]:
        batches = [Nogoods(at, *each.short_nogoods()) for at, each in self._searches.items()]
        return [each for each in batches if each.clauses]

    def adopt(self, nogoods: Nogoods) -> bool:
        """False if it is too early for them."""
        search = self._searches.get(nogoods.part)
        if search is None:
            return True
        is_adopted = search.adopt(nogoods.cost, nogoods.clauses)
        self._past_effort["shared nogoods"] += is_adopted * len(nogoods.clauses)
        return is_adopted

    def list_into(self, listing: Listing) -> bool:
        if self._request.count_only and self._request.limit != 1:
            return self._count_into(listing)
        if not self._model.objective:
            first = next(filter(lambda each: each is not None, self.improvements()), None)
            if first is None:
                return True
            if self._request.limit == 1:
                listing.add(first)
                return False
        search = self.whole()
        search.go_to_first_leaf()
        listing.add(self.problem.assignment())
        while not listing.is_full and search.tree.advance():
            listing.add(self.problem.assignment())
            self._budget.check()
        return search.tree.exhausted

    def statistics(self) -> Statistics:
        stats = self._posting.statistics() | self._effort()
        if self._split:
            stats["parts"] = len(self._bests)
        if self._symmetries:
            stats["symmetries"] = self._symmetries
        if self._needs_no_search:
            stats["method"] = "node and arc consistency alone, as the constraints are basic"
        return stats

    def figures(self) -> dict[str, object]:
        return {name: n for name, n in self._effort().items() if not name.startswith("propagat")}

    def _is_decided_by_propagation(self) -> bool:
        """Once basic constraints are arc consistent, the minima of the domains are a solution."""
        model, request = self._model, self._request
        if model.objective or model.search or request.limit != 1 or self._has_start:
            return False
        conditions = (constraint.condition for constraint in model.constraints)
        return request.value_order in ("auto", "min") and all(
            is_plain(each) and is_basic(each) for each in conditions
        )

    def _break_symmetry(self) -> None:
        """After the split, which constraints between identical parts would prevent."""
        from csp_cli.presolve.symmetry.breaking import break_symmetry

        with self._budget.building():
            for flat in self._split.flats if self._split else [self.problem.flat]:
                self._symmetries += break_symmetry(flat, self._budget.check)

    def _leasts_of_part(self, number: int) -> list[int]:
        if number in self._searches:
            return self._searches[number].leasts()
        flat = self._split.flats[number] if self._split else self.problem.flat
        return self._final_leasts.get(number) or [flat.bounds(g.variable)[0] for g in flat.goals]

    def _try_splitting(self, is_counting: bool) -> None:
        if self._keeps_order or self._posting.maintained:
            return
        with self._budget.building():
            split = self._split = independent_parts(
                self.problem.flat, is_counting, self._budget.check
            )
            if split is None:
                return
            declared, shown, annotation, start, restarts = roles_in(self.problem, self._request)
            own, seen = split.places_of(declared), split.places_of(shown)
            numbers = range(len(split.flats))
            starts: list[list[Literal]] = [[] for _ in numbers]
            for x, kind, value in start:
                for number, [place] in split.places_of([x]).items():
                    starts[number].append((place, kind, value))
            self._roles = [
                Roles(own.get(at, []), seen.get(at, []), [], starts[at], restarts) for at in numbers
            ]
            for variables, which, how in annotation:
                for number, places in split.places_of(variables).items():
                    self._roles[number].annotation.append((places, which, how))
        self._bests, self._counts = [None] * len(split.flats), [0] * len(split.flats)

    def _count_into(self, listing: Listing) -> bool:
        """The count is the product of the parts'."""
        self._are_all_counted = True
        for _ in self._in_turns(partial(PartSearch.counts, most=self._request.limit)):
            if not listing.found and (first := self.best()) is not None:
                listing.add(first)
            listing.count_to(prod(self._counts))
            if listing.is_full:
                return False
        return self._are_all_counted or not listing.found

    def _in_turns(self, steps_of: Steps) -> Iterator[bool]:
        """Run each part's steps in turn, and say now and then whether the whole has improved.

        Parts that have no solution yet go first. It ends early if one turns out to have none.
        """
        unsolved: deque[tuple[int, Iterator[bool]]] = deque()
        solved: deque[tuple[int, Iterator[bool]]] = deque()
        unsolved += [(at, self._steps_of_part(at, steps_of)) for at in range(len(self._bests))]
        turns_between_reports = 1 + len(self.problem.flat) // _VARIABLES_FOR_A_TURN
        has_improved, turns = False, 0
        while unsolved or solved:
            self._budget.check()  # A small part ends before its own store would look.
            number, steps = (unsolved or solved).popleft()
            step = next(steps, None)
            # A small part is finished at once, so that its store need not be kept.
            while step and self._split:
                has_improved, step = True, next(steps, None)
            has_improved |= bool(step)
            if step is not None:
                (unsolved if self._bests[number] is None else solved).append((number, steps))
            elif self._bests[number] is None:
                return
            turns += 1
            if unsolved:
                yield from [False] * (step is not None)
            elif turns >= turns_between_reports or len(solved) < 2:
                yield has_improved
                has_improved, turns = False, 0

    def _steps_of_part(self, number: int, steps_of: Steps) -> Iterator[bool]:
        search = self._search_of_part(number) if self._split else self.whole()
        if search is None:
            return
        for step in steps_of(search):
            self._bests[number], self._counts[number] = search.best, search.count
            yield step
        self._bests[number], self._counts[number] = search.best, search.count
        self._are_all_counted &= search.tree.exhausted
        if self._split:
            self._final_leasts[number] = search.leasts()
            self._past_effort.update(self._effort_of(self._searches.pop(number)))

    def _search_of_part(self, number: int) -> PartSearch | None:
        """None if propagation refutes the part."""
        assert self._split
        flat = self._split.flats[number]
        engine = self._posting.twin_of(flat)
        if engine.is_refuted:
            return None
        goals = [goal._replace(least=engine.store.bounds(goal.variable)[0]) for goal in flat.goals]
        twin = partial(self._posting.twin_of, flat)
        self._searches[number] = PartSearch(
            engine, flat, goals, self._roles[number], self._request, self._budget, twin
        )
        return self._searches[number]

    def _effort(self) -> dict[str, int]:
        effort = self._past_effort.copy()
        for search in self._searches.values():
            effort.update(self._effort_of(search))
        return dict(effort)

    def _effort_of(self, search: PartSearch) -> Counter[str]:
        effort, engine = search.effort(), search.engine
        effort["propagators"] = engine.constraint_count
        effort["propagations"] = engine.propagations + engine.notices
        return effort
