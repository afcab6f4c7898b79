"""Results as the JSON objects that scripts rely on. Keys may be added, and never changed."""

from collections.abc import Sequence

from csp_cli.base.errors import ModelError
from csp_cli.model.expressions import Number, RealRange, Variable
from csp_cli.model.model import AssumedEnd, Constraint, Model, Wish
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    RepairResult,
    SolveResult,
    Total,
)
from csp_cli.report import comparison
from csp_cli.report.shown import Left, shown_domains

Document = dict[str, object]


def solve_document(result: SolveResult) -> Document:
    return {
        "status": result.status,
        "complete": result.complete,
        "count": result.found,
        "objective": _objective(result.objective),
        "best_bound": _objective(result.best_bound),
        "gap": result.gap,
        **({} if result.bound is None else {"bound": _objective(result.bound)}),
        **({"may_be_unbounded": True} if result.may_be_unbounded else {}),
        **({"unbounded": True} if result.unbounded else {}),
        **assumption(result.assumed),
        **_broken(result.broken),
        "stats": result.stats,
        "solutions": result.solutions,
    }


def filter_document(model: Model, result: FilterResult, stats: bool = False) -> Document:
    document: Document = {
        "status": result.status,
        "complete": result.stopped_by is None,
        "level": result.level,
        "removed": result.removed,
        "domains": {
            each.name: domain_document(each, left) for each, left in shown_domains(model, result)
        },
        "inexact": list(map(constraint_document, result.inexact)),
        **({"open_ends": list(map(_end, result.open_ends))} if result.open_ends else {}),
    }
    return {**document, "stats": result.stats} if stats else document


def compare_document(model: Model, runs: Sequence[LevelRun], stats: bool = False) -> Document:
    return {
        "status": comparison.overall_status(runs),
        "complete": comparison.stop_cause(runs) is None,
        "levels": [_level_document(model, run, stats) for run in runs],
    }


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
        "complete": result.stopped_by is None and result.assumed is None,
        **assumption(result.assumed),
        "checked": result.checked,
        "left_out": result.left_out,
        "violated": violated,
        "faults": faults,
        "objective": _objective(result.objective),
        **_broken(result.broken),
    }


def repair_document(result: RepairResult, stats: bool = False) -> Document:
    repairs = [
        {
            "constraints": [
                constraint_document(each) | {"miss": miss}
                for each, miss in zip(constraints, misses, strict=True)
            ],
            "solution": solution,
        }
        for constraints, misses, solution in result.repairs
    ]
    document: Document = {
        "status": result.status,
        "complete": result.stopped_by is None,
        "size": result.size,
        "minimum": result.minimum,
        "repairs": repairs,
    }
    return {**document, "stats": result.stats} if stats else document


def _broken(wishes: Sequence[Wish] | None) -> Document:
    if wishes is None:
        return {}
    weights = [int(w.weight) if w.weight.denominator == 1 else str(w.weight) for w in wishes]
    pairs = zip(wishes, weights, strict=True)
    return {
        "broken": [constraint_document(w.constraint) | {"weight": weight} for w, weight in pairs]
    }


def explain_document(result: ExplainResult, stats: bool = False) -> Document:
    document: Document = {
        "status": result.status,
        "complete": result.stopped_by is None and result.assumed is None,
        **assumption(result.assumed),
        "minimal": result.minimal,
        "constraints": list(map(constraint_document, result.constraints)),
    }
    if result.totals:
        document["totals"] = list(map(_total, result.totals))
    if result.fact is not None:
        document |= {"fact": result.fact, "vacuous": result.vacuous}
    if result.chain:
        document["chain"] = [
            {
                "variable": variable.name,
                "removed": domain_document(variable, values),
                "constraints": list(map(constraint_document, constraints)),
            }
            for variable, values, constraints in result.chain
        ]
    return {**document, "stats": result.stats} if stats else document


def constraint_document(constraint: Constraint) -> Document:
    origin = constraint.origin
    return {
        "label": origin.label,
        "file": origin.location.file,
        "line": origin.location.line,
        "text": origin.text,
        "bindings": constraint.bindings,
    }


def assumption(end: AssumedEnd | None) -> Document:
    return {"assumed": _end(end)} if end else {}


def _total(total: Total) -> Document:
    """That of the domains has no label and no place."""
    place = total.first and total.first.origin.location
    return {
        "label": total.first and total.first.label,
        "file": place and place.file,
        "line": place and place.line,
        "constraints": total.constraints,
        "needs" if total.needs else "allows": _objective(total.amount),
    }


def _end(end: AssumedEnd) -> Document:
    return {"variable": end.variable.name, "max" if end.side > 0 else "min": _objective(end.value)}


def _level_document(model: Model, run: LevelRun, stats: bool) -> Document:
    document = filter_document(model, run.result, stats) if run.result else {"status": "refused"}
    refusal = _refusal(run.refusal) if run.refusal else None
    return {**document, "level": run.level, "seconds": round(run.seconds, 6), "refusal": refusal}


def _refusal(error: ModelError) -> Document:
    place = error.location
    return {
        "message": error.message,
        "hint": error.hint,
        "file": place.file if place else None,
        "line": place.line if place else None,
    }


def _objective(value: Number | tuple[Number | None, ...] | None) -> object:
    if isinstance(value, tuple):
        return [_objective(term) for term in value]
    return value if value is None or isinstance(value, int) else str(value)


def domain_document(variable: Variable, domain: Left) -> object:
    if isinstance(domain, RealRange):
        return {"min": str(domain.min), "max": str(domain.max)}
    return [variable.spell(value) for value in domain] if variable.enumeration else domain.intervals
