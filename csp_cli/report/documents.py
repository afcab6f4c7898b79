"""Results as the JSON objects that scripts rely on. Keys may be added, and never changed."""

from csp_cli.model.expressions import Number, Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import CheckResult, FilterResult, SolveResult
from csp_cli.report.shown import shown_domains

Document = dict[str, object]


def solve_document(result: SolveResult) -> Document:
    return {
        "status": result.status,
        "complete": result.complete,
        "count": result.found,
        "objective": _objective(result.objective),
        "stats": result.stats,
        "solutions": result.solutions,
    }


def filter_document(model: Model, result: FilterResult, stats: bool = False) -> Document:
    document: Document = {
        "status": result.status,
        "complete": result.stopped_by is None,
        "level": result.level,
        "removed": result.removed,
        "domains": {each.name: _domain(each, left) for each, left in shown_domains(model, result)},
    }
    return {**document, "stats": result.stats} if stats else document


def check_document(result: CheckResult) -> Document:
    """`violated` has each broken constraint once; a fault points into it by position."""
    positions: dict[object, int] = {}
    violated: list[Document] = []
    faults: list[Document] = []
    for number, message, constraint in result.faults:
        position = None
        if constraint:
            # The parts of a chain or an `and` are one constraint to whoever wrote it.
            statement = (constraint.origin, constraint.bound_values)
            position = positions.setdefault(statement, len(violated))
            if position == len(violated):
                violated.append(constraint_document(constraint))
        faults.append({"solution": number, "message": message, "constraint": position})
    return {
        "status": result.status,
        "complete": result.stopped_by is None,
        "checked": result.checked,
        "violated": violated,
        "faults": faults,
    }


def constraint_document(constraint: Constraint) -> Document:
    origin = constraint.origin
    return {
        "label": origin.label,
        "file": origin.location.file,
        "line": origin.location.line,
        "text": origin.text,
        "bindings": constraint.bindings,
    }


def _objective(value: Number | tuple[Number, ...] | None) -> object:
    if isinstance(value, tuple):
        return [_objective(term) for term in value]
    return value if value is None or isinstance(value, int) else str(value)


def _domain(variable: Variable, domain: IntSet) -> object:
    return [variable.spell(value) for value in domain] if variable.enumeration else domain.intervals
