"""What `csp solve` is asked for: how many solutions to find, and how many to expect."""

import re
import sys
from fractions import Fraction
from typing import NamedTuple

import click

from csp_cli.base.errors import Location, ModelError
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.report.wording import quantity, unsearched


class Expectation(NamedTuple):
    """Exactly this many solutions, or with None, any number but zero."""

    solutions: int | None

    @property
    def solutions_needed(self) -> int:
        """Finding this many settles it."""
        return (self.solutions or 0) + 1

    def is_met(self, result: SolveResult) -> bool | None:
        """None if the search ended before it could tell."""
        if result.status == "unknown":
            return None
        if not self.solutions:
            return (self.solutions is None) == (result.found > 0)
        if result.bound is not None:  # No solution is optimal.
            return False
        # Until the optimum is proved, the solutions found may not be among those that count.
        if result.objective is not None and result.status != "optimal":
            return None
        if result.found > self.solutions:
            return False
        return result.found == self.solutions if result.complete else None

    def __str__(self) -> str:
        if self.solutions is None:
            return "a solution"
        return (
            f"exactly {quantity(self.solutions, 'solution')}" if self.solutions else "no solution"
        )


def parse_expectation(_context: object, _option: object, text: str | None) -> Expectation | None:
    if text is None:
        return None
    words = {"sat": None, "unsat": 0, "unique": 1}
    if text in words:
        return Expectation(words[text])
    try:
        if (count := int(text)) >= 0:
            return Expectation(count)
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not sat, unsat, unique or a number of solutions")


def parse_gap(_context: object, _option: object, text: str | None) -> Fraction | None:
    if text is None:
        return None
    found = re.fullmatch(r"\s*((?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE]-?\d\d?)?)\s*(%?)\s*", text)
    if not found:
        raise click.BadParameter(f"{text!r} is not a share such as 1% or 0.01")
    share = Fraction(found[1])
    if share >= 1 and not found[2]:
        hint = f"for {found[1]} percent, write {found[1]}%"
        sys.stderr.write(f"csp: warning: --gap {found[1]} means {float(share):.0%}; {hint}\n")
    return share / 100 if found[2] else share


def solution_limit(
    find_all: bool, at_most: int | None, count_only: bool, expectation: Expectation | None
) -> int | None:
    """How many solutions to stop at. None is no limit."""
    needed = expectation.solutions_needed if expectation else 1
    if at_most is None:
        return None if find_all or count_only else needed
    if find_all:
        raise click.UsageError("--all and -n contradict each other")
    if at_most < needed:
        raise click.UsageError(
            f"-n {at_most} stops too soon for --expect, which must look for {needed} solutions"
        )
    return at_most


def refuse_blank(model: Model) -> None:
    """Nothing but comments is what a step upstream prints when it has no answer to pass on."""
    lines = (line.strip() for _, text in model.files for line in text.split("\n"))
    if model.files and not model.variables and all(line[:1] in "#%" for line in lines):
        name, text = model.files[0]
        raise ModelError(
            "--expect has nothing to test: this model is nothing but comments",
            Location(name, 1, 1, text.partition("\n")[0]),
            "to pipe a filter's result on, even an unsatisfiable one, give it '--format csp'",
        )


def judge(result: SolveResult, expectation: Expectation | None) -> Exit:
    """The exit status of a search. What went against the user is told on standard error."""
    if expectation is None and result.status == "unsat":
        sys.stdout.flush()
        sys.stderr.write(
            "hint: 'csp explain' shows which constraints conflict, and"
            " 'csp repair' the fewest to give up\n"
        )
    if expectation is None and result.assumed and not result.complete:
        return Exit.CUT_SHORT
    if expectation is None or result.stopped_by == "interrupt":
        return exit_for(result.status, result.stopped_by)
    is_met = expectation.is_met(result)
    if is_met:
        return Exit.YES
    if is_met is None and result.may_be_unbounded:
        outcome = "but there may be no optimum"
    elif is_met is None and result.assumed:
        outcome = f"but {unsearched(result.assumed)}"
    elif is_met is None and not result.stopped_by:
        outcome = "but the search gave up before the answer"
    elif is_met is None:
        outcome = "but the time limit came before the answer"
    elif result.found:
        outcome = f"found {'' if result.exhausted else 'at least '}{result.found:,}"
    else:
        outcome = "found none"
    sys.stdout.flush()
    sys.stderr.write(f"csp: expected {expectation}, {outcome}\n")
    return Exit.CUT_SHORT if is_met is None else Exit.NO
