"""Gathers statements into a Model."""

from collections.abc import Mapping, Sequence
from typing import Any

from csp_cli.base.budget import Budget
from csp_cli.frontends.csp.data_files import DataFiles
from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.constraints import expand_constraint
from csp_cli.frontends.csp.expansion.declarations import declare
from csp_cli.frontends.csp.expansion.forms import FORMS
from csp_cli.frontends.csp.expansion.origins import origin_of, place_of
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.expansion.terms.reals import check_objective, marked
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.model import Constraint, Declaration, Model, Objective, Wish


class ModelBuilder:
    def __init__(self, budget: Budget, scope: Scope | None = None) -> None:
        self.scope = scope or Scope()
        self._compiler = Compiler(FORMS, self.scope, Meter(budget))
        self._constraints: list[Constraint] = []
        self._labels: dict[str, Node] = {}
        self._shown: dict[str, Declaration] = {}
        self._objective: Objective | None = None
        self._objective_statement: Node | None = None

    def add(
        self, statements: Sequence[Node], defines: Mapping[str, Node], files: DataFiles
    ) -> None:
        """The statements may use each other's names, and those of statements added before."""
        declare(statements, defines, self.scope, self._compiler.meter, files)
        self.expand(statements)

    def expand(self, statements: Sequence[Node]) -> list[Constraint]:
        """Take in all but the declarations, and return the constraints that they make."""
        first_new = len(self._constraints)
        for statement in statements:
            match statement.kind:
                case "constraint":
                    if statement.word:
                        self._claim_label(statement)
                    if self.scope.wishes and statement in self.scope.wishes:
                        self._constraints += _wishes().expanded(statement, self._compiler)[0]
                    else:
                        expand_constraint(statement, self._compiler, self._constraints)
                case "objective":
                    self._set_objective(statement)
                case "show":
                    self._show(statement)
        if self.scope.has_reals:
            self._check_reals(first_new)
        return self._constraints[first_new:]

    def figures(self) -> dict[str, int]:
        return {"variables": len(self.scope.variables), "constraints": len(self._constraints)}

    def model(self) -> Model:
        declarations = tuple(self.scope.declarations.values())
        wishes = [
            w for each in self.scope.wishes for w in _wishes().expanded(each, self._compiler)[1]
        ]
        return Model(
            tuple(self.scope.variables),
            declarations,
            tuple(self._constraints),
            tuple(self._shown.values()) or declarations,
            self._objective_with(wishes) if self.scope.wishes else self._objective,
            vocabulary=self.scope,
            wishes=tuple(wishes),
            labels=tuple(self._labels),
        )

    def _objective_with(self, wishes: Sequence[Wish]) -> Objective:
        if not (self._objective and self._objective_statement):
            origin = origin_of(next(iter(self.scope.wishes)))._replace(label=None)
            return Objective("minimize", (_wishes().weighted(wishes),), origin)
        _wishes().check_objective(self._objective, self._objective_statement, wishes)
        return self._objective

    def _check_reals(self, first: int) -> None:
        for number in range(first, len(self._constraints)):
            self._compiler.meter.check()
            self._constraints[number] = marked(self._constraints[number])
        if self._objective:
            check_objective(self._objective)

    def _claim_label(self, statement: Node) -> None:
        earlier = self._labels.setdefault(statement.word, statement)
        if earlier is not statement:
            raise statement.error(
                f"the label '{statement.word}' is already used {place_of(earlier, statement)}"
            )

    def _set_objective(self, statement: Node) -> None:
        if earlier := self._objective_statement:
            raise statement.error(
                f"the model already has an objective, {place_of(earlier, statement)}",
                "to rank several, list them in one statement, as in 'minimize a, -b'",
            )
        self._compiler.meter.spend(statement.size, statement)
        terms = tuple([self._compiler.number(term)(()) for term in statement.children])
        self._objective_statement = statement
        self._objective = Objective(
            "minimize" if statement.word == "minimize" else "maximize", terms, origin_of(statement)
        )

    def _show(self, statement: Node) -> None:
        declarations, symbols = self.scope.declarations, self.scope.symbols
        for name in statement.children:
            symbol = symbols.get(name.word)
            if symbol is None:
                raise name.error(f"unknown name '{name}'", did_you_mean(name.word, symbols))
            if symbol.kind == "function":
                hint = f"name a call of it with 'let', as in 'let value = {name}(...)'"
                raise name.error(f"'{name}' is a function, and cannot be shown", hint)
            if name.word in declarations:
                self._shown[name.word] = declarations[name.word]
            else:
                from csp_cli.frontends.csp.expansion.shown import shown_term

                self._shown[name.word] = shown_term(name, symbol, self.scope, statement)


def _wishes() -> Any:
    from csp_cli.frontends.csp.expansion import wishes  # Most models have none.

    return wishes
