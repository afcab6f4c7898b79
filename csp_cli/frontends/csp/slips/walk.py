"""Runs the checks on each node of a syntax tree."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node

from csp_cli.base.budget import Budget
from csp_cli.frontends.csp.slips import numbers
from csp_cli.frontends.csp.slips.context import Context

# By kind of node. "comparisons" is a chain of more than one.
Checks = dict[str, tuple[Callable[[Node, Context], None], ...]]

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
    def visit(self, nodes: Sequence[Node], context: Any) -> Any:
        node: Node
        for node in nodes:
            kind = node.kind
            if not node.children and (kind == "name" or kind == "number"):
                if "." in node.word:
                    numbers.thousands_point(node, context)
                continue
            if len(node.children) > 2 and kind == "chain":
                kind = "comparisons"
            for check in self.checks.get(kind, ()):
                check(node, context)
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
