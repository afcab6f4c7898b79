"""What a solution's scheduling, routing and packing constraints look like, for any medium."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil, floor, log10
from typing import NamedTuple

from csp_cli.model.evaluator import value
from csp_cli.model.expressions import Expression, Global, Variable
from csp_cli.model.model import Assignment, Constraint, Model
from csp_cli.model.results import Milestone, ranks_of
from csp_cli.model.traversal import variables_of
from csp_cli.report import wording
from csp_cli.report.text import printable

# Nobody could read a chart of more.
_MOST_ITEMS, _MOST_CHARTS = 500, 60


class Task(NamedTuple):
    start: int
    end: int
    name: str
    demand: int = 1


class Lane(NamedTuple):
    """A resource. One that takes a task at a time has no `capacity`."""

    title: str
    tasks: list[Task]
    capacity: int | None

    def rows(self) -> list[list[Task]]:
        """As few as keep the tasks apart."""
        rows: list[list[Task]] = []
        for task in self.tasks:
            row = next((each for each in rows if each[-1].end <= task.start), None)
            if row is None:
                rows.append(row := [])
            row.append(task)
        return rows

    def loads(self) -> list[tuple[int, int, int]]:
        """Each stretch of time, with the demand in it."""
        changes: Counter[int] = Counter()
        for task in self.tasks:
            changes.update({task.start: task.demand, task.end: -task.demand})
        times = sorted(changes)
        levels = accumulate([changes[time] for time in times])
        return [(*span, level) for span, level in zip(pairwise(times), levels, strict=False)]

    def use(self, span: int) -> str:
        work = sum([(each.end - each.start) * each.demand for each in self.tasks])
        return f"{work / (span * (self.capacity or 1)):.0%}"


class Tour(NamedTuple):
    title: str
    stops: list[str]


class Rectangle(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    name: str


class Packing(NamedTuple):
    title: str
    rectangles: list[Rectangle]

    def frame(self) -> Rectangle:
        left = min([each.x for each in self.rectangles])
        bottom = min([each.y for each in self.rectangles])
        right = max([each.x + each.width for each in self.rectangles])
        top = max([each.y + each.height for each in self.rectangles])
        return Rectangle(left, bottom, right - left, top - bottom, "")


class Charts(NamedTuple):
    lanes: list[Lane]
    tours: list[Tour]
    packings: list[Packing]

    def times(self) -> tuple[int, int]:
        tasks = [task for lane in self.lanes for task in lane.tasks]
        return min([each.start for each in tasks]), max([each.end for each in tasks])


def charts_of(model: Model, assignment: Assignment) -> Charts:
    """Of the globals that stand as constraints of their own."""
    charts = Charts([], [], [])
    for constraint in map(model.constraints.__getitem__, model.unpacked_numbers()):
        call = constraint.condition
        if not isinstance(call, Global) or call.name not in _DRAWN:
            continue
        if len(call.arguments[0]) <= _MOST_ITEMS or call.name == "disjunctive":
            values = [[int(value(term, assignment)) for term in each] for each in call.arguments]
            _DRAWN[call.name](charts, _title(constraint, call), call, values)
    return Charts(
        charts.lanes[:_MOST_CHARTS], charts.tours[:_MOST_CHARTS], charts.packings[:_MOST_CHARTS]
    )


def course_of(history: Sequence[Milestone]) -> tuple[int, list[tuple[float, float, float | None]]]:
    """The first rank of the objective that changed, with its value and bound at each time. Nothing
    if there is no course to draw."""
    points = [(seconds, ranks_of(best), ranks_of(bound)) for seconds, best, bound in history]
    changing = [
        rank
        for rank in range(len(points[0][1]) if points else 0)
        if len({(best[rank], *bound[rank : rank + 1]) for _, best, bound in points}) > 1
    ]
    rank = changing[0] if changing else 0
    try:
        course = [
            (
                seconds,
                float(best[rank]),
                None if (own := bound[rank : rank + 1]) in ((), (None,)) else float(own[0]),
            )
            for seconds, best, bound in points
        ]
    except OverflowError:
        return 0, []
    return rank, course if changing else []


def ticks(low: float, high: float, most: int) -> list[float]:
    """Round numbers between the two."""
    least = max((high - low) / max(most, 1), 1e-9)
    power = 10.0 ** floor(log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    return [step * at for at in range(ceil(low / step), floor(high / step) + 1)]


def _title(constraint: Constraint, call: Global) -> str:
    """Such as "Saw", for the binding of a forall that has names."""
    values = constraint.bound_values
    if values and all(isinstance(each, str) for each in values):
        return printable(", ".join(map(str, values)))
    label = constraint.label or ("" if values else f"{call.name}, line {constraint.location.line}")
    return printable(f"{label} {wording.bindings(constraint)}".strip())


def _name(term: Expression, number: int) -> str:
    """The indices of its variable."""
    xs = variables_of(term, at_most=1)
    label = xs[0].label if xs else str(number)
    return label.partition("[")[2].removesuffix("]") or label


def _lane(charts: Charts, title: str, call: Global, values: list[list[int]]) -> None:
    starts, durations, *rest = values
    demands, [capacity] = rest or ([1] * len(starts), [0])
    tasks = [
        Task(start, start + duration, _name(term, number), demand)
        for number, (term, start, duration, demand) in enumerate(
            zip(call.arguments[0], starts, durations, demands, strict=True), 1
        )
        if duration and demand
    ]
    if 0 < len(tasks) <= _MOST_ITEMS:
        charts.lanes.append(Lane(title, sorted(tasks), capacity or None))


def _tour(charts: Charts, title: str, call: Global, values: list[list[int]]) -> None:
    [first], [terms] = call.constants, call.arguments
    following = dict(enumerate(values[0], first))
    route = [node for node in following if following[node] != node][:1]
    while route and (len(route) == 1 or route[-1] != route[0]):
        route.append(following[route[-1]])
    is_named = [
        type(each) is Variable and each.label.endswith("]") and "," not in each.name
        for each in terms
    ]
    stops = [_name(terms[at - first], at) if is_named[at - first] else str(at) for at in route]
    charts.tours.extend([Tour(title, stops)] if stops else [])


def _packing(charts: Charts, title: str, call: Global, values: list[list[int]]) -> None:
    names = [_name(term, number) for number, term in enumerate(call.arguments[0], 1)]
    rectangles = [
        Rectangle(*each) for each in zip(*values, names, strict=True) if each[2] and each[3]
    ]
    charts.packings.extend([Packing(title, rectangles)] if rectangles else [])


_DRAWN = {
    "disjunctive": _lane,
    "cumulative": _lane,
    "circuit": _tour,
    "subcircuit": _tour,
    "diffn": _packing,
}
