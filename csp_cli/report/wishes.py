"""The phrases for broken wishes, and for a repair."""

from collections.abc import Sequence

from csp_cli.model.expressions import Number
from csp_cli.model.misses import as_decimal
from csp_cli.model.model import Wish
from csp_cli.model.results import Repair, RepairResult
from csp_cli.report import wording
from csp_cli.report.text import printable


def by_label(broken: Sequence[Wish]) -> dict[str, list[Wish]]:
    """Those with no label go by their statement's place."""
    groups: dict[str, list[Wish]] = {}
    for wish in broken:
        label = wish.constraint.label
        groups.setdefault(printable(label) if label else wording.place(wish.constraint), []).append(
            wish
        )
    return groups


def weight_of(wishes: Sequence[Wish]) -> Number:
    return sum([each.weight for each in wishes])


def total(wishes: Sequence[Wish]) -> str:
    count = f"{len(wishes):,} wish{'' if len(wishes) == 1 else 'es'}"
    return f"{count}, weight {as_decimal(weight_of(wishes))}"


def instance(wish: Wish) -> str:
    """Which of its statement's wishes it is."""
    constraint = wish.constraint
    return printable(wish.subject or wording.bindings(constraint)) or wording.statement(
        constraint.origin._replace(label=None)
    )


def broken_lines(broken: Sequence[Wish]) -> list[str]:
    lines = []
    for label, wishes in by_label(broken).items():
        lines.append(f"broken: {label}: {total(wishes)}")
        lines += [f"  {instance(each)} ({as_decimal(each.weight)})" for each in wishes]
    return lines


def given_up(repair: Repair) -> list[str]:
    return [
        f"{wording.place(each)}: {wording.quotation(each)}"
        + (f": {printable(miss)}" if miss else "")
        for each, miss in zip(repair.constraints, repair.misses, strict=True)
    ]


def repair_verdict(result: RepairResult) -> str:
    if result.status == "nothing":
        return "nothing to repair: there is a solution"
    if result.status == "unsat":
        return "unsatisfiable: what may not be given up has no solution by itself"
    if result.size is None:
        return wording.verdict("unknown", ["no repair found"], result.stopped_by)
    details = [f"give up {wording.quantity(result.size, 'constraint')}"]
    details.append("and no fewer will do" if result.minimum else "though fewer may do")
    if len(result.repairs) > 1:
        details.append(f"{len(result.repairs):,} repairs listed")
    return wording.verdict("repaired", details, result.stopped_by)
