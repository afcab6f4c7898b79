"""Cuts which say that things cannot all be early, nor all late: distinct values, and tasks."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from csp_cli.flat.forms import Form, combination
from csp_cli.relaxation.program import LinearProgram, value_at

_VIOLATION = 1e-3


class Task(NamedTuple):
    """It starts within `earliest..latest`, and lasts and demands at least so much."""

    start: Form
    earliest: int
    latest: int
    duration: int
    demand: int


def relax_resource(
    program: LinearProgram,
    starts: Sequence[int],
    durations: Sequence[int],
    demands: Sequence[int],
    capacity: int,
) -> None:
    """All the tasks' energy fits in their window, and sets of them get cuts."""
    tasks, energies, ends = [], [], list[int]()
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        (earliest, latest), (shortest, longest) = program.bounds(start), program.bounds(duration)
        if shortest > 0 and demand > 0:
            tasks.append(Task(program.variable(start), earliest, latest, shortest, demand))
        energies.append((demand, program.variable(duration)))
        ends += earliest, latest + longest
    window = max(ends, default=0) - min(ends, default=0)
    program.require_at_most(combination(energies), Form({}, capacity * window))
    if len(tasks) > 1 and capacity > 0:
        program.separators.append(EnergyCuts(tasks, capacity, program.poll))


def relax_distinct(program: LinearProgram, terms: Sequence[tuple[int, int]]) -> None:
    """Any k distinct values x + offset add up to at least the k smallest there are (Williams and
    Yan, 2001). That is the energy cut for tasks of length 1 on one machine."""
    tasks = [
        Task(combination([(1, program.variable(x))], offset), low + offset, high + offset, 1, 1)
        for x, offset in terms
        for low, high in [program.bounds(x)]
    ]
    program.separators.append(EnergyCuts(tasks, 1, program.poll))


class EnergyCuts:
    """A Separator. The mean busy time of some tasks is no earlier than if they filled the resource
    from their first release (Queyranne, 1993). With time reversed, so it is for their deadline."""

    def __init__(self, tasks: Sequence[Task], capacity: int, poll: Callable[[int], None]) -> None:
        mirrored = [
            Task(combination([(-1, start)], -length), -last - length, -first - length, length, use)
            for start, first, last, length, use in tasks
        ]
        self._directions, self._capacity, self._poll = (tasks, mirrored), capacity, poll

    def __call__(self, point: Sequence[float]) -> Iterator[Form]:
        for tasks in self._directions:
            self._poll(200 * len(tasks))
            middles = [value_at(task.start, point) + task.duration / 2 for task in tasks]
            order = sorted(zip(middles, tasks, strict=True), key=lambda each: each[0])
            releases = sorted({task.earliest for task in tasks})
            for release in releases[:: 1 + len(releases) // 4]:
                later = [each for each in order if each[1].earliest >= release]
                yield from _deepest_cut(later, release, self._capacity)


def _deepest_cut(tasks: list[tuple[float, Task]], release: int, capacity: int) -> Iterator[Form]:
    """Among the sets that are first by their middles."""
    energy, moment, squares, best, size = 0, 0.0, 0, _VIOLATION, 0
    for count, (middle, task) in enumerate(tasks, 1):
        own = task.duration * task.demand
        energy, moment, squares = energy + own, moment + own * middle, squares + own * own
        depth = (release * energy + energy * energy / (2 * capacity) - moment) / squares**0.5
        if depth > best:
            best, size = depth, count
    if chosen := [(task.duration * task.demand, task) for _, task in tasks[:size]]:
        energy = sum([own for own, _ in chosen])
        halves = sum([own * task.duration for own, task in chosen])
        least = energy * energy + capacity * (2 * release * energy - halves)
        yield combination([(-2 * capacity * own, task.start) for own, task in chosen], least)
