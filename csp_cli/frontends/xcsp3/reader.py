"""An instance, element by element, into a Model."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.files import check_size
from csp_cli.base.limits import MAX_CONSTRAINTS
from csp_cli.base.source import Source
from csp_cli.frontends.building.terms import conjuncts
from csp_cli.frontends.xcsp3.constraints import ConstraintReader
from csp_cli.frontends.xcsp3.elements import Element, elements_of
from csp_cli.frontends.xcsp3.notation import trees_in
from csp_cli.frontends.xcsp3.objectives import read_objectives
from csp_cli.frontends.xcsp3.scope import Item, Scope
from csp_cli.frontends.xcsp3.variables import Variables
from csp_cli.globals.definition import Misfit
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Model, Objective, Origin

# By container, the others that it may hold.
_CONTAINERS = {
    "": ("instance",),
    "instance": ("variables", "constraints"),
    "variables": (),
    "constraints": ("block", "group"),
    "block": ("block", "group"),
    "group": (),
}
_LONGEST_QUOTATION = 200


def read_xcsp3(source: Source, budget: Budget) -> Model:
    """Raises ModelError for anything wrong or not supported, and Stopped if the budget runs out."""
    check_size(source)
    with budget.building():
        return _Reader(budget).read(source)


class _Reader:
    def __init__(self, budget: Budget) -> None:
        self._budget, self._variables = budget, Variables()
        self._scope = Scope(self._variables, budget)
        self._kinds = ConstraintReader(self._scope)
        self._constraints: list[Constraint] = []
        self._objective: Objective | None = None
        self._open: list[Element] = []
        self._template: tuple[Element, int, str] | None = None

    def read(self, source: Source) -> Model:
        self._budget.enter("reading", lambda: {"constraints": len(self._constraints)})
        elements = elements_of(source, lambda each: each.tag in _CONTAINERS, self._budget)
        for element, is_opening in elements:
            with _locating(element):
                if is_opening:
                    self._enter(element)
                elif self._open and element is self._open[-1]:
                    self._leave(self._open.pop())
                else:
                    self._take(element)
        declarations = tuple(self._variables.declared.values())
        variables, constraints = tuple(self._variables.all), tuple(self._constraints)
        labels = tuple(dict.fromkeys([each.label for each in constraints if each.label]))
        return Model(
            variables, declarations, constraints, declarations, self._objective, labels=labels
        )

    def _enter(self, element: Element) -> None:
        if element.tag not in _CONTAINERS[self._open[-1].tag if self._open else ""]:
            raise element.error(f"<{element.tag}> does not belong here")
        if element.tag == "instance":
            element.choice("format", "XCSP3")
            element.choice("type", "CSP", "COP")
        element.refuse_unread()
        self._open.append(element)
        self._template = None

    def _leave(self, element: Element) -> None:
        if element.text:
            raise element.error(f"<{element.tag}> has text where only elements belong")
        if element.tag == "variables":
            self._variables.close()
        if element.tag == "instance" and element.get("type") == "COP" and not self._objective:
            raise element.error("an instance of type COP needs <objectives>")

    def _take(self, element: Element) -> None:
        match self._open[-1].tag if self._open else "", element.tag:
            case "", _:
                raise element.error("this is XML, but not an XCSP3 <instance>")
            case "instance", "annotations":  # They are advice to a search.
                return
            case "instance", "objectives" if not self._objective:
                self._scope.begin(element)
                self._objective = read_objectives(element, self._scope, _quoted(element))
            case "instance", tag:
                raise element.unsupported(f"<{tag}> in this <instance>")
            case "variables", _:
                self._variables.declare(element, self._budget.check)
            case "group", "args" if self._template:
                self._instantiate(self._scope.resolved(trees_in(element.text)), element)
            case "group", _:
                if self._template:
                    raise element.error("a <group> has one constraint, and then only <args>")
                self._template = element, self._scope.begin(element), _quoted(element)
                return
            case _, "slide":
                self._slide(element)
            case _:
                self._scope.begin(element)
                self._add(element, Origin(element.location, _quoted(element), self._label(element)))
        element.refuse_unread()

    def _slide(self, slide: Element) -> None:
        lists, is_circular = slide.all("list"), slide.flag("circular")
        if not lists or len(slide.children) != len(lists) + 1:
            raise slide.error("<slide> needs lists, and then one constraint")
        template = slide.children[-1]
        count = self._scope.begin(template)
        self._template = template, count, _quoted(template)
        windows = []
        for each in lists:
            items, offset = self._scope.items(each), each.integer("offset", 1)
            size = each.integer("collect", count if len(lists) == 1 else 1)
            if offset < 1 or size < 1:
                raise each.error("a window needs an offset and a size of at least 1")
            starts = range(0, len(items) if is_circular else len(items) - size + 1, offset)
            self._scope.spend(len(starts) * size)
            windows.append([[items[(at + k) % len(items)] for k in range(size)] for at in starts])
        if len(set(map(len, windows))) > 1:
            raise slide.error("the lists of this <slide> do not end together")
        for parts in zip(*windows, strict=True):
            self._instantiate([item for part in parts for item in part], slide)
        if not windows[0]:
            slide.children.pop()

    def _instantiate(self, arguments: Sequence[Item], place: Element) -> None:
        assert self._template
        template, count, text = self._template
        if len(arguments) > count and not self._scope.takes_the_rest:
            raise place.error(f"the constraint takes {count} arguments, and has {len(arguments)}")

        def written(parameter: re.Match[str]) -> str:
            first = count if parameter[1] == "..." else int(parameter[1])
            own = arguments[first : first + (_LONGEST_QUOTATION if parameter[1] == "..." else 1)]
            return " ".join([str(x) if isinstance(x, Variable | int | str) else "…" for x in own])

        text = _shortened(re.sub(r"%(\d{1,9}|\.\.\.)", written, text))
        self._scope.arguments = arguments
        self._add(template, Origin(place.location, text, self._label(place)))
        self._scope.arguments = ()
        template.refuse_unread()

    def _add(self, element: Element, origin: Origin) -> None:
        self._scope.spend(1)
        condition = self._kinds.read(element)
        self._constraints += [Constraint(each, origin) for each in conjuncts(condition)]
        if len(self._constraints) > MAX_CONSTRAINTS:
            raise ModelError(f"the instance passes the limit of {MAX_CONSTRAINTS:,} constraints")

    def _label(self, element: Element) -> str | None:
        for each in element, *reversed(self._open):
            if label := each.attributes.get("id") or each.attributes.get("note"):
                return label
        return None


@contextmanager
def _locating(element: Element) -> Iterator[None]:
    try:
        yield
    except Misfit as misfit:
        raise element.error(f"<{element.tag}> {misfit}") from None
    except ModelError as error:
        raise (error if error.location else element.error(error.message, error.hint)) from None


def _quoted(element: Element) -> str:
    """Such as "sum: list x[]; condition (eq,3)"."""
    own = " ".join("".join(element.pieces)[: 2 * _LONGEST_QUOTATION].split())
    if element.tag == "intension" and own:
        return _shortened(own)
    parts = [_quoted(each).replace(": ", " ", 1) for each in element.children[:10]]
    return _shortened(f"{element.tag}: {own or '; '.join(parts)}")


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTATION else text[: _LONGEST_QUOTATION - 1] + "…"
