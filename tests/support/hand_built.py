"""Models and results made without the language or the solver, for testing the reports."""

import io
import re
from itertools import product

from csp_cli.base.errors import Location
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Constraint, Declaration, Model, Origin, Solution
from csp_cli.model.results import SolveResult
from csp_cli.report import open_report

COLOUR = Enumeration("colour", ("red", "green", "blue"))
DIGITS = IntSet.between(1, 9)
STATS = {"nodes": 7, "failures": 2, "seconds": 0.25}


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


def declare(
    name: str,
    *sizes: int | range,
    domain: IntSet | Enumeration = DIGITS,
    line: int = 1,
) -> Declaration:
    ranges = tuple(size if isinstance(size, range) else range(1, size + 1) for size in sizes)
    enumeration = None
    if isinstance(domain, Enumeration):
        domain, enumeration = IntSet.between(1, len(domain.members)), domain
    names = [f"{name}[{','.join(map(str, at))}]" if at else name for at in product(*ranges)]
    variables = tuple(Variable(0, each, domain, enumeration) for each in names)
    return Declaration(name, ranges, variables, Origin(Location("m.csp", line, 1, ""), ""))


def model_of(*declarations: Declaration) -> Model:
    variables = tuple(each for declaration in declarations for each in declaration.variables)
    for index, variable in enumerate(variables):
        variable.index = index
    return Model(variables, declarations, (), declarations)


def constraint(
    text: str, label: str | None = None, file: str = "m.csp", **bindings: int
) -> Constraint:
    origin = Origin(Location(file, 8, 1, text), text, label, tuple(bindings))
    return Constraint(False, origin, tuple(bindings.values()))


def solve_result(found: int = 1, **changes: object) -> SolveResult:
    return SolveResult("sat" if found else "unsat", found, [], None, True, STATS)._replace(
        **changes
    )


def reported(format_name: str, method: str, *arguments: object, stats: bool = False):
    """Standard output and standard error after one call of a report."""
    out, err = io.StringIO(), io.StringIO()
    getattr(open_report(format_name, out, err, stats), method)(*arguments)
    return out.getvalue(), err.getvalue()


def searched(format_name: str, model: Model, *solutions: Solution, **changes: object):
    """Standard output and standard error after a search that finds these solutions."""
    out, err = io.StringIO(), io.StringIO()
    report = open_report(format_name, out, err)
    report.begin(model, several=len(solutions) > 1)
    for solution in solutions:
        report.solution(solution)
    report.solved(solve_result(len(solutions), **changes))
    return out.getvalue(), err.getvalue()


def unstyled(text: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*m", "", text)
