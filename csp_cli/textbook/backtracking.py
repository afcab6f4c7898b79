"""Chronological backtracking, and conflict-directed backjumping (Prosser, 1993)."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from csp_cli.textbook.inference import Inference


class _Choice(NamedTuple):
    x: int
    untried: Iterator[int]
    conflict_set: set[int]


def backtrack(
    inference: Inference,
    next_variable: Callable[[], int],
    values_of: Callable[[int], list[int]],
    backjumps: bool = False,
) -> Iterator[list[int]]:
    """Every solution, once the inference has started. At the end all is as it was."""
    network, choices = inference.network, list[_Choice]()
    assignment, observer = network.assignment, network.observer

    def unassign() -> None:
        inference.undo()
        assignment.popitem()

    def blame(choice: _Choice, culprits: Collection[int]) -> None:
        if backjumps:
            earlier = [each.x for each in choices[:-1]]
            if new := set(culprits).intersection(earlier) - choice.conflict_set:
                choice.conflict_set.update(new)
                observer.blames(choice.x, [x for x in earlier if x in choice.conflict_set])

    def advance(choice: _Choice) -> bool:
        """Give the variable its next value that does not fail."""
        if choice.x in assignment:
            unassign()
        for value in choice.untried:
            network.count("assignments")
            assignment[choice.x] = value
            observer.tries(choice.x, value, len(assignment))
            if (culprits := inference.after(choice.x)) is None:
                return True
            network.counts["failures"] += 1
            blame(choice, culprits)
            unassign()
        return False

    while True:
        network.counts["nodes"] += 1
        if len(assignment) < len(network.domains):
            x = next_variable()
            choices.append(_Choice(x, iter(values_of(x)), set()))
            blame(choices[-1], inference.culprits[x])
        else:
            yield network.solution()
            if choices:  # Nothing may be jumped over on the way to the next solution.
                blame(choices[-1], assignment)
        while choices and not advance(choices[-1]):
            dead_end, depth = choices.pop(), len(choices)
            while backjumps and choices and choices[-1].x not in dead_end.conflict_set:
                network.counts["jumped_over"] += 1
                choices.pop()
                unassign()
            observer.goes_back(dead_end.x, depth, choices[-1].x if choices else None, backjumps)
            if choices:
                blame(choices[-1], dead_end.conflict_set)
        if not choices:
            return
