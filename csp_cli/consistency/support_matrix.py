"""The binary tables of a dense network as one matrix, so that a probe revises them all at once.

A value's row has its supports in every other variable. Uniting the rows of one variable's values
revises all its arcs in a few words, where the kernel would run a propagator for each.
"""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.consistency.prober import Prober
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Word,
    bit,
    length,
    lowest_bit,
)
from cython.cimports.csp_cli.propagators.extensional.relation import Axis, Relation
from cython.cimports.libcpp.vector import vector

from csp_cli.propagators.extensional.binary_table import BinaryTable


class SupportMatrix:
    def __init__(self, prober: Prober, tables: Iterable[BinaryTable]) -> None:
        self.prober = prober
        self.supports = vector[Word](prober.count * prober.width, ALL_BITS)
        self.reached = vector[Word]()
        self.shrunk = vector[cython.bint]()
        for table in tables:
            relation: Relation = table.relation
            first, second = [prober.places[x] for x in table.variables()]
            self._add_arc(first, relation.first, second, relation.second)
            self._add_arc(second, relation.second, first, relation.first)

    def close(self, row: cython.pointer[Word]) -> cython.bint:
        """Make a row of values arc consistent on the tables. False on a wipe-out."""
        prober, width = self.prober, self.prober.width
        variables = length(prober.variables)
        self.shrunk.assign(variables, True)
        place: Int = 0
        quiet: Int = 0
        while quiet < variables:
            place = place + 1 if place + 1 < variables else 0
            quiet += 1
            if not self.shrunk[place]:
                continue
            self.shrunk[place] = False
            self.reached.assign(width, 0)
            reached, empty = self.reached.data(), True
            for value in range(prober.starts[place], prober.starts[place + 1]):
                if row[value >> 6] & bit(value):
                    supports, empty = self.supports.data() + value * width, False
                    for at in range(width):
                        reached[at] |= supports[at]
            if empty:
                return False
            for at in range(width):
                lost = row[at] & ~reached[at]
                row[at] ^= lost
                while lost:
                    self.shrunk[prober.places[prober.owners[64 * at + lowest_bit(lost)].id]] = True
                    lost &= lost - 1
                    quiet = 0
            prober.store.spend(width)
        return True

    def _add_arc(self, place: Int, own: Axis, other_place: Int, other: Axis) -> cython.int:
        prober = self.prober
        for a in range(prober.starts[place], prober.starts[place + 1]):
            allowed = own.supports.data() + own.position(prober.values[a]) * own.width
            for b in range(prober.starts[other_place], prober.starts[other_place + 1]):
                column = other.position(prober.values[b])
                if not allowed[column >> 6] & bit(column):
                    self.supports[a * prober.width + (b >> 6)] &= ~bit(b)
        return prober.store.spend(length(own.supports))


def matrix_if_dense(prober: Prober) -> SupportMatrix | None:
    """If there is one, `prober.resume_row` then takes any row that it has closed."""
    propagators = prober.store.queue.propagators
    tables: dict[frozenset[int], BinaryTable] = {}
    for each in propagators:
        if isinstance(each, BinaryTable) and min([prober.places[x] for x in each.variables()]) >= 0:
            # One for a pair: two merged would remove more than each does alone.
            tables.setdefault(frozenset(each.variables()), each)
    if 64 * len(tables) < prober.count * prober.width:
        return None
    covered = {table.id for table in tables.values()}
    prober.rerun.clear()
    for each in propagators:
        if each.id not in covered:
            prober.rerun.push_back(each.id)
    return SupportMatrix(prober, tables.values())
