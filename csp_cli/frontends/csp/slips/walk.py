"""Runs the checks on each node of a syntax tree."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node

from csp_cli.base.budget import Budget
from csp_cli.frontends.csp.slips import numbers
from csp_cli.frontends.csp.slips.context import Context

Check = Callable[[Node, Context], None]
# By kind of node. "comparisons" is a chain of more than one. A check that is paired with some kinds
# is run only on a node that has a child of one of them.
Checks = dict[str, tuple[Check | tuple[Check, set[str]], ...]]

BRANCHES_BETWEEN_CHECKS = cython.declare(cython.int, 4096)


@cython.final
@cython.cclass
class Walk:
    checks: dict[str, Any]
    budget: Any
    branches: cython.longlong

    def __init__(self, checks: Checks, budget: Budget) -> None:
        self.checks, self.budget = checks, budget

    @cython.ccall
    def visit(self, nodes: list[Any], context: Any) -> Any:
        node: Node
        for node in nodes:
            kind = node.kind
            if not node.children and (kind == "name" or kind == "number"):
                if "." in node.word:
                    numbers.thousands_point(node, context)
                continue
            if len(node.children) > 2 and kind == "chain":
                kind = "comparisons"
            for check in cython.cast(tuple, self.checks.get(kind, ())):
                if type(check) is not tuple:
                    check(node, context)
                elif _has_child_in(node, check[1]):
                    check[0](node, context)
            self.branches += 1
            if not self.branches % BRANCHES_BETWEEN_CHECKS:
                self.budget.check()
            if kind == "forall" or kind == "generator":
                self._visit_loop(node, context)
            else:
                self.visit(node.children, context)

    def _visit_loop(self, loop: Node, context: Context) -> None:
        for binding in loop.children[:-1]:
            self.visit(binding.children[:1], context)
            context = context.inside(binding)
            self.visit(binding.children[1:], context)
        self.visit(loop.children[-1:], context)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _has_child_in(node: Node, kinds: set[str]) -> cython.bint:
    child: Node
    for child in node.children:
        if child.kind in kinds:
            return True
    return False
