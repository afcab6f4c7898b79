"""What a search is to branch on, and how."""

from collections.abc import Sequence
from typing import NamedTuple

from csp_cli.kernel.state.atoms import Literal
from csp_cli.lowering.problem import Problem
from csp_cli.model.model import Restarts
from csp_cli.search.request import Request

# A step of a FlatZinc search annotation: variables, the choice of variable, and that of value.
Phase = tuple[Sequence[int], str, str]

_SEVERAL = 6


class Plan(NamedTuple):
    """Variables are places in the store. The `urgent` come before the `rest`.

    The `annotation` is followed for as long as it has an open variable, unless the search is
    `free`.
    """

    urgent: list[int]
    rest: Sequence[int] = ()
    var_order: str = "auto"
    value_order: str = "auto"
    seed: int = 0
    annotation: Sequence[Phase] = ()
    free: bool = True
    restarts: Restarts | None = None


class Roles(NamedTuple):
    """The places in a store of the model's variables, and of those that it shows or names."""

    declared: Sequence[int]  # perhaps with repeats
    shown: list[int]
    annotation: list[Phase]
    start: Sequence[Literal] = ()
    restarts: Restarts | None = None


def roles_in(problem: Problem, request: Request) -> Roles:
    model, places = problem.model, problem.places()
    shown = {places[x.index] for declaration in model.shown for x in declaration.variables}
    phases = model.search if request.var_order == "auto" else ()
    annotation: list[Phase] = [
        ([places[x.index] for x in variables], which, how) for variables, which, how in phases
    ]
    given = [(model.variables[at], value) for at, value in request.start or model.start]
    start = [problem.taking(x, int(value)) for x, value in given if not x.real and x.admits(value)]
    restarts = model.restarts if request.var_order == "auto" else None
    return Roles(places, sorted(shown), annotation, [each for each in start if each[0]], restarts)


def plan_for(request: Request, roles: Roles, open_ones: list[int], prefers_declared: bool) -> Plan:
    """`open_ones` are the store's variables that are not fixed."""
    is_declared, shown = _mask_of(roles.declared, open_ones), set(roles.shown)
    own = [x for x in open_ones if is_declared[x]]
    helpers = [x for x in open_ones if not is_declared[x]]
    if request.limit != 1 and not shown.issuperset(own):
        urgent, rest = [x for x in own if x in shown], [x for x in own if x not in shown] + helpers
    elif prefers_declared or request.var_order not in ("auto", "wdeg"):
        urgent, rest = own, helpers
    else:
        # Helpers are functions of the declared variables, so branching on them repeats nothing.
        urgent, rest = own + helpers, []
    plan = Plan(urgent, rest, request.var_order, request.value_order, request.seed)
    return without_others_in_annotation(
        plan._replace(annotation=roles.annotation, free=request.free, restarts=roles.restarts)
    )


def decisions_in(roles: Roles, plan: Plan) -> list[int]:
    """FlatZinc declares its helpers too, so an annotation or `show` tells best what is a choice."""
    named = [x for xs, _, _ in plan.annotation for x in xs]
    is_open = set(plan.urgent).union(plan.rest).__contains__
    for candidates in (named, roles.shown, roles.declared):
        if len(decisions := list(dict.fromkeys(filter(is_open, candidates)))) >= _SEVERAL:
            break
    return decisions


def without_others_in_annotation(plan: Plan) -> Plan:
    """An annotation may name only urgent variables."""
    phases = []
    is_urgent = _mask_of(plan.urgent if plan.annotation else (), [])
    for xs, which, how in plan.annotation:
        if kept := [x for x in xs if x < len(is_urgent) and is_urgent[x]]:
            phases.append((kept, which, how))
    return plan._replace(annotation=phases)


def _mask_of(members: Sequence[int], asked: Sequence[int]) -> bytearray:
    """A set of variables, in a thirtieth of the memory."""
    mask = bytearray(max(max(members, default=0), max(asked, default=0)) + 1)
    for x in members:
        mask[x] = True
    return mask
