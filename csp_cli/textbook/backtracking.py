"""Chronological backtracking, and conflict-directed backjumping (Prosser, 1993)."""

from collections.abc import Callable, Iterator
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
    assignment = network.assignment

    def unassign() -> None:
        inference.undo()
        assignment.popitem()

    def advance(choice: _Choice) -> bool:
        """Give the variable its next value that does not fail."""
        if choice.x in assignment:
            unassign()
        for value in choice.untried:
            network.count("assignments")
            assignment[choice.x] = value
            if (culprits := inference.after(choice.x)) is None:
                return True
            network.counts["failures"] += 1
            choice.conflict_set.update(culprits)
            unassign()
        return False

    while True:
        network.counts["nodes"] += 1
        if len(assignment) < len(network.domains):
            x = next_variable()
            choices.append(_Choice(x, iter(values_of(x)), set(inference.culprits[x])))
        else:
            yield network.solution()
            if choices:  # Nothing may be jumped over on the way to the next solution.
                choices[-1].conflict_set.update(assignment)
        while choices and not advance(choices[-1]):
            conflict_set = choices.pop().conflict_set
            while backjumps and choices and choices[-1].x not in conflict_set:
                network.counts["jumped_over"] += 1
                choices.pop()
                unassign()
            if backjumps and choices:
                choices[-1].conflict_set.update(conflict_set)
        if not choices:
            return
