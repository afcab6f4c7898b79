"""A FlatZinc file's items, gathered into a Model."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.flatzinc.packing import Packer
from cython.cimports.csp_cli.frontends.flatzinc.scanner import Place, Scanner
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.model.nodes import node4
from cython.cimports.libcpp.vector import vector

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_CONSTRAINTS, MAX_NESTING, MAX_VALUE, MAX_VARIABLES
from csp_cli.base.source import Source
from csp_cli.frontends.flatzinc.annotations import phases_in, restarts_in, start_in
from csp_cli.frontends.flatzinc.builtins import Builtin, builtin
from csp_cli.frontends.flatzinc.floats import FLOAT_BUILTINS, ONLY_LINEAR, rounded_outward
from csp_cli.frontends.flatzinc.scanner import Call
from csp_cli.model.expressions import Comparison, Membership, RealRange, Variable
from csp_cli.model.lazy import LazyTuple
from csp_cli.model.model import (
    Constraint,
    Declaration,
    Model,
    Objective,
    PackedConstraints,
)
from csp_cli.model.traversal import first_real

_BOOLEAN = IntSet.between(0, 1)
_ZERO = IntSet.between(0, 0)
# These stand for no bounds, and are told by identity. `boxes` replaces them.
_ANY_INTEGER = IntSet.between(-MAX_VALUE, MAX_VALUE)
_ANY_FLOAT = RealRange(Fraction(-MAX_VALUE), Fraction(MAX_VALUE))
_KINDS = {
    "i": "an integer", "v": "an integer or a variable", "s": "a set", "I": "an array of integers",
    "V": "an array of integers or variables", "r": "a float", "f": "a float or a variable",
    "R": "an array of floats", "F": "an array of floats or variables",
}  # fmt: skip
_OUR_LIBRARY = 'compile the model with csp\'s own library: minizinc --solver "$(csp minizinc)"'


def read_flatzinc(
    source: Source, budget: Budget, keeps_text: bool, lines: list[int] | None = None
) -> Model:
    """The data are bytes, with a line feed for each line end. `lines` renumbers their lines."""
    data: Any = source.data
    with budget.building():
        return Reader(Scanner(source.name, data, lines), budget, keeps_text).read()


@cython.final
@cython.cclass
class Items:
    """What is kept of a file, to make a Constraint or a Declaration when one is asked for."""

    scanner: Scanner
    packed: Any
    variables: list[Variable]
    # By number. For a declaration, the variable and its name too.
    constraint_places: vector[Place]
    declaration_places: vector[Place]
    declared: vector[cython.int]
    first_names: dict[int, str]  # of the variables that an output annotation has renamed

    def __init__(self, scanner: Scanner, packed: Any, variables: list[Variable]) -> None:
        self.scanner = scanner
        self.packed, self.variables, self.first_names = packed, variables, {}

    def constraint(self, number: Int) -> Constraint:
        condition = self.packed.condition(number, self.variables)
        return Constraint(condition, self.scanner.origin(self.constraint_places[number]))

    def declaration(self, number: Int) -> Declaration:
        x = self.variables[self.declared[number]]
        origin = self.scanner.origin(self.declaration_places[number])
        return Declaration(self.first_names.get(x.index, x.name), (), (x,), origin)


@cython.final
@cython.cclass
class Reader:
    scanner: Scanner
    budget: Any
    variables: list[Variable]
    packer: Packer
    items: Items
    # Those that are made at once, by number.
    declarations: dict[int, Declaration]
    constraints: dict[int, Constraint]
    shown: list[Declaration]
    unbounded: list[Variable]
    has_floats: cython.bint
    last_declared: str
    named: set[Variable]  # those that are output under their own name
    builtins: dict[tuple[bytes, int], Any]
    # Where the present item starts.
    start: Int
    line: Int
    line_start: Int
    place: Place  # of the present declaration, without its `;`

    def __init__(self, scanner: Scanner, budget: Budget, keeps_text: bool) -> None:
        self.scanner, self.budget = scanner, budget
        self.variables, self.declarations, self.constraints, self.shown = [], {}, {}, []
        self.packer = Packer(scanner)
        # A new scanner, so that the table of names can be freed, and perhaps the data.
        kept = Scanner(scanner.name, scanner.data if keeps_text else b"", scanner.lines)
        self.items = Items(kept, self.packer.packed, self.variables)
        self.named, self.builtins = set(), {}
        self.unbounded, self.has_floats = [], False

    def read(self) -> Model:
        scanner = self.scanner
        self.budget.enter("reading", lambda: {"constraints": length(self.items.constraint_places)})
        items: Int = 0
        while scanner.peek() or scanner.at < scanner.end:
            self.start, self.line, self.line_start = scanner.at, scanner.line, scanner.line_start
            keyword = scanner.word() if not ord("0") <= scanner.peek() <= ord("9") else b""
            if keyword == b"constraint":
                self._constraint()
            elif keyword == b"solve":
                return self._solve()
            elif keyword == b"predicate":
                scanner.skip_past(ord(";"))
            else:
                self._declaration(keyword)
            items += 1
            if not items & 255:
                self._check_size()
        raise scanner.error("the file ends with no solve item", "has it been cut short?")

    def _check_size(self) -> None:
        self.budget.check()
        if len(self.variables) > MAX_VARIABLES:
            raise self._error(f"this takes the model past the limit of {MAX_VARIABLES:,} variables")
        if length(self.items.constraint_places) > MAX_CONSTRAINTS:
            raise self._error(f"this passes the limit of {MAX_CONSTRAINTS:,} constraints")

    @cython.cfunc
    def _constraint(self) -> Any:
        scanner = self.scanner
        name = scanner.word()
        scanner.expect("(")
        resumed = Place(scanner.at, 0, scanner.line, scanner.line_start)
        if self.packer.pack(name, length(self.items.constraint_places)):
            self.items.constraint_places.push_back(self._place())
            return self._end_constraint()
        scanner.at, scanner.line, scanner.line_start = (
            resumed.start,
            resumed.line,
            resumed.line_start,
        )
        arguments = scanner.values(")", 0, False)
        place = self._place()
        self._end_constraint()
        key = name, len(arguments)
        found = self.builtins.get(key)
        if found is None:
            found = self.builtins[key] = self._builtin(name.decode(), len(arguments))
        signature: str = found[0]
        for at in range(len(arguments)):
            if not _fits(arguments[at], ord(signature[at]), self.has_floats):
                wanted = _KINDS[signature[at : at + 1]]
                raise self._error(f"argument {at + 1} of '{name.decode()}' must be {wanted}")
        try:
            condition = found[1](*arguments)
        except ValueError as error:
            raise self._error(f"'{name.decode()}' {error}") from None
        return self._require(condition, place)

    @cython.cfunc
    def _end_constraint(self) -> Any:
        scanner = self.scanner
        is_annotated = scanner.takes_pair(ord(":"))
        if not (scanner.skip_past(ord(";")) if is_annotated else scanner.takes(ord(";"))):
            raise scanner.expected("';'")

    @cython.cfunc
    def _require(self, condition: Any, place: Place) -> Any:
        has_reals = self.has_floats and first_real(condition) is not None
        constraint = node4(Constraint, condition, self.scanner.origin(place), (), has_reals)
        self.constraints[length(self.items.constraint_places)] = constraint
        self.items.constraint_places.push_back(place)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self) -> Place:
        """Of the present item, as far as it has been read."""
        return Place(self.start, self.scanner.at, self.line, self.line_start)

    def _builtin(self, name: str, count: int) -> Builtin:
        found = builtin(name, count) or FLOAT_BUILTINS.get(name)
        if found is None and "float" in name:
            raise self._error(f"the float predicate '{name[:60]}' is not supported", ONLY_LINEAR)
        if found is None:
            raise self._error(f"unknown predicate '{name[:60]}'", _OUR_LIBRARY)
        if len(found[0]) != count:
            raise self._error(f"'{name}' takes {len(found[0])} arguments, not {count}")
        return found

    @cython.cfunc
    def _declaration(self, keyword: bytes) -> Any:
        scanner = self.scanner
        indices = None
        if keyword == b"array":
            scanner.expect("[")
            indices = scanner.value(0, False)
            scanner.expect("]")
            if type(indices) is not IntSet or scanner.word() != b"of":
                raise self._error("an array is declared like 'array [1..3] of int'")
            keyword = self._word_if_any()
        is_variable = keyword == b"var"
        domain = self._domain(self._word_if_any() if is_variable else keyword)
        if domain is None and is_variable and (indices is None or indices.size):
            raise self._error("set variables must be compiled to Booleans", _OUR_LIBRARY)
        scanner.expect(":")
        name = scanner.word()
        in_file: cython.p_const_char = cython.cast(
            cython.p_const_char, cython.address(scanner.text[scanner.at - len(name)])
        )
        if scanner.symbols.find(name, len(name)) is not None:
            raise self._error(f"'{name.decode()[:60]}' is already declared")
        annotations = self._annotations(type(domain) is RealRange)
        if annotations and type(domain) is RealRange and Call("is_defined_var") in annotations:
            domain = domain if domain is _ANY_FLOAT else rounded_outward(domain)
        value = scanner.value(0, False) if scanner.takes(ord("=")) else None
        self.place = self._place()
        scanner.expect(";")
        if value is None and is_variable and indices is None:
            value = self._new_variable(name.decode(), domain, domain is _BOOLEAN)
            declaration = None
            if self.packer.magnitudes.back() >= MAX_VALUE:  # An error may have to quote this one.
                declaration = Declaration(value.name, (), (value,), scanner.origin(self.place))
            self._declare(value.name, value.index, declaration)
        elif value is None and is_variable and indices is not None:
            value = self._new_array(name.decode(), indices.size, domain)
        else:
            self._check_value(value, indices, domain, is_variable)
        index: cython.int = value.index if type(value) is Variable else -1
        magnitude = self.packer.magnitudes[index] if index >= 0 else 0
        scanner.symbols.add(in_file, len(name), value, index, magnitude)
        for annotation in annotations:
            if annotation.name == "output_var" or annotation.name == "output_array":
                self._output(name.decode(), value, annotation.arguments, domain)

    @cython.cfunc
    def _word_if_any(self) -> bytes:
        return self.scanner.word() if ord("a") <= self.scanner.peek() <= ord("z") else b""

    @cython.cfunc
    def _domain(self, keyword: bytes) -> Any:
        """An IntSet, a RealRange, or None for a type whose values are sets."""
        if keyword == b"bool" or keyword == b"int":
            return _BOOLEAN if keyword == b"bool" else _ANY_INTEGER
        if keyword == b"float":
            return _ANY_FLOAT
        if keyword == b"set" and self.scanner.word() == b"of":
            if self._word_if_any() not in (b"int", b"bool"):
                self._domain(b"")
            return None
        domain = None if keyword else self.scanner.value(0, False)
        if type(domain) is not IntSet and type(domain) is not RealRange:
            self.scanner.at, self.scanner.line = self.start, self.line
            self.scanner.line_start = self.line_start
            raise self.scanner.expected("a declaration, a constraint or the solve item")
        return domain

    def _check_value(self, value: Any, indices: Any, domain: Any, is_variable: bool) -> None:
        cells = (value,) if indices is None else value
        if type(cells) is not tuple or (indices is not None and len(cells) != indices.size):
            raise self._error(f"this array needs {indices.size} items")
        kind: cython.int = ord("s") if domain is None else ord("v") if is_variable else ord("i")
        if type(domain) is RealRange:
            kind = ord("f") if is_variable else ord("r")
        for cell in cells:
            if not _fits(cell, kind, self.has_floats):
                raise self._error(f"this needs {_KINDS[chr(kind)]} for each value")
            if type(domain) is RealRange:
                if domain is not _ANY_FLOAT:
                    self._require(Comparison("<=", domain.min, cell), self.place)
                    self._require(Comparison("<=", cell, domain.max), self.place)
            elif domain is not None and domain is not _ANY_INTEGER:
                is_within = (
                    cell in domain
                    if type(cell) is int
                    else cell.domain is domain
                    or (cell.domain is not _ANY_INTEGER and not cell.domain - domain)
                )
                if not is_within:
                    self._require(Membership(cell, domain), self.place)

    @cython.cfunc
    def _new_variable(self, name: str, domain: Any, boolean: Any) -> Any:
        variable = Variable(len(self.variables), name, domain)
        variable.boolean = boolean
        self.packer.magnitudes.push_back(1 if domain is _BOOLEAN else _magnitude_of(domain))
        if type(domain) is RealRange:
            variable.domain, variable.real, self.has_floats = _ZERO, domain, True
        if domain is _ANY_INTEGER or domain is _ANY_FLOAT:
            self.unbounded.append(variable)
        self.variables.append(variable)
        return variable

    def _new_array(self, name: str, size: Any, domain: Any) -> Any:
        """Older FlatZinc declares an array's variables with it, and gives it no value."""
        if len(self.variables) + size > MAX_VARIABLES:
            raise self._error(f"this takes the model past the limit of {MAX_VARIABLES:,} variables")
        indices, boolean = range(1, size + 1), domain is _BOOLEAN
        cells = tuple([self._new_variable(f"{name}[{at}]", domain, boolean) for at in indices])
        self._declare(
            name, -1, Declaration(name, (indices,), cells, self.scanner.origin(self.place))
        )
        return cells

    @cython.cfunc
    def _annotations(self, bare_ones_too: cython.bint) -> list[Call]:
        found = []
        while self.scanner.takes_pair(ord(":")):
            if not bare_ones_too and self.scanner.skips_bare_annotation():
                continue
            annotation = self.scanner.value(0, True)
            if type(annotation) is Call:
                found.append(annotation)
        return found

    def _output(self, name: str, value: Any, arguments: Any, domain: Any) -> None:
        """Each cell gets a variable of its own, so that it can bear the cell's name."""
        boolean, is_float = domain is _BOOLEAN, type(domain) is RealRange
        cells, spans = (value, arguments[0]) if arguments else ((value,), ())
        if type(spans) is not tuple or not all([type(each) is IntSet for each in spans]):
            raise self._error("output_array needs a range for each dimension")
        if spans:
            self._check_shape(spans)
        fits = _fits(cells, ord("F") if is_float else ord("V"), self.has_floats)
        if not fits or len(cells) != prod([each.size for each in spans]):
            raise self._error("this output annotation does not fit the declaration")
        ranges = tuple([range(each.min, each.max + 1) if each else range(1, 1) for each in spans])
        if self.shown and self.shown[-1].name == name:
            return
        variables = []
        for cell, at in zip(cells, product(*ranges) if cells else (), strict=False):
            label = f"{name}[{','.join(map(str, at))}]" if at else name
            if type(cell) is not Variable:
                only = RealRange(Fraction(cell), Fraction(cell)) if is_float else IntSet.of([cell])
                cell = self._new_variable(label, only, boolean)
            elif cell in self.named or cell.boolean != boolean or is_float != bool(cell.real):
                values = (cell.real or _ANY_FLOAT) if is_float else cell.domain
                twin, cell = cell, self._new_variable(label, values, boolean)
                self._require(Comparison("=", twin, cell), self.place)
            if cell.name != label:
                self.items.first_names[cell.index], cell.name = cell.name, label
            self.named.add(cell)
            variables.append(cell)
        self.shown.append(
            Declaration(name, ranges, tuple(variables), self.scanner.origin(self.place))
        )
        self._declare(name, -1, self.shown[-1])

    @cython.cfunc
    def _declare(self, name: str, variable: Int, declaration: Any) -> Any:
        """With no Declaration, one is made of the variable when it is asked for."""
        if name != self.last_declared:
            self.items.declaration_places.push_back(self.place)
            self.items.declared.push_back(variable)
        self.last_declared = name
        if declaration is not None:
            self.declarations[length(self.items.declared) - 1] = declaration

    def _check_shape(self, spans: Any) -> None:
        if any([len(each.intervals) > 1 for each in spans]):
            raise self._error("output_array needs a range for each dimension")
        if len(spans) > MAX_NESTING:
            raise self._error(f"this array passes the limit of {MAX_NESTING} dimensions")
        # Even with no cells, each of its rows is printed.
        if prod([each.size or 1 for each in spans]) > MAX_VARIABLES:
            raise self._error(f"this takes the model past the limit of {MAX_VARIABLES:,} variables")

    def _solve(self) -> Model:
        scanner = self.scanner
        annotations = self._annotations(False)
        sense, objective = scanner.word(), None
        if sense == b"minimize" or sense == b"maximize":
            term = scanner.value(0, False)
            if not _fits(term, ord("f"), True):
                raise self._error("the objective must be a number or a variable")
            origin = scanner.origin(self._place())
            objective = Objective(
                "minimize" if sense == b"minimize" else "maximize", (term,), origin
            )
        elif sense != b"satisfy":
            raise self._error("a solve item needs satisfy, minimize or maximize")
        scanner.expect(";")
        if scanner.peek() or scanner.at < scanner.end:
            raise scanner.expected("nothing after the solve item")
        items = self.items
        declarations = LazyTuple(length(items.declared), self.declarations, items.declaration)
        constraints = PackedConstraints(
            length(items.constraint_places), self.constraints, items.constraint
        )
        constraints.packed = self.packer.packed
        model = Model(
            tuple(self.variables), declarations, constraints, tuple(self.shown), objective
        )
        return model._replace(
            search=phases_in(annotations),
            start=start_in(annotations),
            restarts=restarts_in(annotations),
            unbounded=tuple(self.unbounded),
        )

    def _error(self, message: str, hint: str | None = None) -> ModelError:
        scanner = self.scanner
        scanner.at, scanner.line, scanner.line_start = self.start, self.line, self.line_start
        return scanner.error(message, hint)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _magnitude_of(domain: Any) -> cython.double:
    """How far its values are from 0, or far too far for a row to be packed."""
    if type(domain) is not IntSet or not domain.intervals:
        return MAX_VALUE
    return min(max(-domain.intervals[0][0], domain.intervals[-1][1], 1), MAX_VALUE)


@cython.cfunc
@cython.exceptval(-1, check=False)
def _fits(value: Any, letter: cython.int, has_floats: cython.bint) -> cython.bint:
    if letter == ord("s"):
        return type(value) is IntSet
    if letter >= ord("a"):
        if type(value) is Variable:
            return letter == ord("f") or (letter == ord("v") and not (has_floats and value.real))
        takes_floats: cython.bint = letter == ord("f") or letter == ord("r")
        return type(value) is int or (takes_floats and type(value) is Fraction)
    if type(value) is not tuple:
        return False
    for item in value:
        if not _fits(item, letter | 32, has_floats):
            return False
    return True
