"""A filtered model as a model: the user's own text, with its declarations rewritten."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, product

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Enumeration, RealRange
from csp_cli.model.model import Declaration, Model
from csp_cli.model.results import FilterResult
from csp_cli.report import wording
from csp_cli.report.formats.plain import PlainReport
from csp_cli.report.text import printable

_LINE_WIDTH = 100
_INDENT = "    "

_Domains = Mapping[str, IntSet]


class NarrowedModelReport(PlainReport):
    def filtered(self, model: Model, result: FilterResult) -> None:
        if model.variables and not model.passages:
            raise ModelError("--format csp rewrites a .csp model, and this is not one")
        if not model.passages:
            # It was never read. Even a comment would load, as a model with one solution.
            self._remark(wording.filter_verdict(result))
            return
        text = "".join(_narrowed(model, result))
        if self._out.isatty():  # Elsewhere it must be exact, or the labels would change.
            text = "\n".join(map(printable, text.split("\n")))
        self._out.write(text + "\n")
        self._comment(wording.filter_verdict(result), *self._stats_lines(result.stats))
        if result.status == "unsat":
            self._out.write("false\n")


def _narrowed(model: Model, result: FilterResult) -> Iterator[str]:
    domains = {each.name: result.domains.get(each.name, each.domain) for each in model.variables}
    declarations = {each.name: each for each in model.declarations}
    for text, names, must_stay in model.passages:
        if must_stay:
            cells = [line for name in names for line in _restrictions(declarations[name], result)]
            yield "\n".join([text, *cells])
        elif any(declarations[name].is_real for name in names):
            for name in names:
                yield "\n" * (name != names[0]) + _real_statements(declarations[name], result)
        elif names:
            statements = _statements([declarations[name] for name in names], domains)
            yield "\n".join(map(_wrapped, statements))
        else:
            yield text


def _restrictions(declaration: Declaration, result: FilterResult) -> Iterator[str]:
    """A constraint for each variable that has lost values. Quotes suit every kind of name."""
    for x, cell in zip(declaration.variables, _cells(declaration), strict=True):
        if x.real and (own := result.ranges.get(x.name, x.real)) != x.real:
            yield f"{own.min} <= {cell} <= {own.max}"
        elif not x.real and (left := result.domains.get(x.name, x.domain)) != x.domain:
            if x.enumeration:
                members = ", ".join([wording.quoted(str(x.spell(value))) for value in left])
                yield f"{cell} in {{{members}}}"
            else:
                yield f"{cell} = {left.min}" if left.size == 1 else f"{cell} in {left}"


def _cells(declaration: Declaration) -> Iterator[str]:
    """Each variable as a model writes it."""
    indices = [
        [wording.quoted(str(each)) for each in declaration.indices(at)]
        if declaration.over[at]
        else map(str, span)
        for at, span in enumerate(declaration.ranges)
    ]
    name = declaration.name
    return (f"{name}[{','.join(at)}]" if at else name for at in product(*indices))


def _real_statements(declaration: Declaration, result: FilterResult) -> str:
    ranges = {x: result.ranges.get(x.name, x.real) for x in declaration.variables if x.real}
    lows, highs = zip(*ranges.values() or [(0, 0)], strict=True)
    widest = RealRange(min(lows), max(highs))
    lines = [f"real {_declarator(declaration)} in {widest}"]
    lines += [f"{own.min} <= {x.name} <= {own.max}" for x, own in ranges.items() if own != widest]
    return "\n".join(lines)


def _statements(declarations: Sequence[Declaration], domains: _Domains) -> Iterator[str]:
    """Only neighbours share a statement, since solutions list the variables as declared."""
    for values, group in groupby(declarations, lambda each: _declared_set(each, domains)):
        sharing = list(group)
        yield f"domain {', '.join(map(_declarator, sharing))} in {values}"
        for declaration in sharing:
            yield from _cell_constraints(declaration, domains)


def _cell_constraints(declaration: Declaration, domains: _Domains) -> Iterator[str]:
    """An array has one domain, so a cell with fewer values needs a constraint."""
    union = _union(declaration, domains)
    for cell in declaration.variables:
        left = domains[cell.name]
        if left == union:
            continue
        if left.size == 1:
            yield f"{cell.name} = {cell.spell(left.min)}"
        else:
            yield f"{cell.name} in {_set(left, cell.enumeration)}"


def _declarator(declaration: Declaration) -> str:
    spans = zip(declaration.ranges, declaration.over, strict=True)
    ranges = ", ".join(
        names.name
        if names and len(names.members) == len(span)
        else f"{span.start}..{span.stop - 1}"
        for span, names in spans
    )
    return f"{declaration.name}[{ranges}]" if ranges else declaration.name


def _declared_set(declaration: Declaration, domains: _Domains) -> str:
    cells = declaration.variables
    return _set(_union(declaration, domains), cells[0].enumeration if cells else None)


def _union(declaration: Declaration, domains: _Domains) -> IntSet:
    return IntSet({span for cell in declaration.variables for span in domains[cell.name].intervals})


def _set(values: IntSet, enumeration: Enumeration | None) -> str:
    if enumeration and values.size == len(enumeration.members):
        return enumeration.name
    return wording.value_set(values, enumeration)


def _wrapped(statement: str) -> str:
    """A statement goes on over a line end after any comma."""
    first, *rest = statement.split(", ")
    lines = [first]
    for piece in rest:
        if len(lines[-1]) + len(f", {piece},") <= _LINE_WIDTH:
            lines[-1] += f", {piece}"
        else:
            lines.append(_INDENT + piece)
    return ",\n".join(lines)
