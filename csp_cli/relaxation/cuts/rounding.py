"""Mixed-integer rounding of a sum of rows (Marchand and Wolsey, 2001), in integers.

The sum is an equation over distances, which are not negative: of each column from one of its
bounds, and of each row from one of its limits. So any multiples give a valid cut.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, floor_div, length, magnitude
from cython.cimports.csp_cli.relaxation.cuts.rounding import Distance
from cython.cimports.csp_cli.relaxation.cuts.selection import CutSelection
from cython.cimports.csp_cli.relaxation.pool import Multiple
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libcpp.vector import vector

# What 1 becomes in a rounded row. A larger one would be stronger, and harder on the LP.
FINEST_UNIT = cython.declare(Int, 5040)
LARGEST_DIVISOR = cython.declare(Int, 10**14)
LARGEST_CUT = cython.declare(cython.double, 1e17)
MOST_DIVISORS = cython.declare(Int, 6)
LEAST_ESTIMATE = cython.declare(cython.double, 1e-3)


class Rounding:
    def __init__(self, selection: CutSelection) -> None:
        self.pool, self.selection = selection.pool, selection
        self.terms = vector[Distance]()
        self.limit = 0

    def load(self) -> cython.int:
        """The pool's multiples, whose reach must be at most 10^17. Each end is the nearer one."""
        pool = self.pool
        pool.add_up()
        self.terms.clear()
        self.limit = 0
        for part in pool.total:
            span, value = pool.bounds[part.column], pool.lp.values[part.column]
            width = span.high - span.low
            is_real: cython.bint = pool.is_real[part.column] != 0
            self.limit -= part.factor * span.low
            if width:
                self.terms.push_back(
                    Distance(
                        part.column, False, is_real, False, part.factor, width, value - span.low
                    )
                )
        for multiple in pool.multiples:
            row = pool.rows[multiple.row]
            self.limit += multiple.weight * row.low
            if row.low < row.high:
                width, value = row.high - row.low, pool.activity(multiple.row) - row.low
                self.terms.push_back(
                    Distance(
                        multiple.row, True, row.has_reals, False, -multiple.weight, width, value
                    )
                )
        for at in range(length(self.terms)):
            if 2 * self.terms[at].value > self.terms[at].width:
                self._complement(at)
        pool.lp.steps += 10 * length(self.terms)
        return 0

    def snap(self, divisor: Int) -> cython.int:
        """Raise a factor that is just short of a multiple, and the limit by all that could add.

        Rounded multipliers leave such factors, which would each cost the cut a whole unit.
        """
        for at in range(length(self.terms)):
            term = cython.address(self.terms[at])
            shortfall = -term.factor if term.is_real else -term.factor % divisor
            if shortfall > 0 and 1e5 * shortfall * term.width < divisor:
                term.factor += shortfall
                self.limit += shortfall * term.width
        return 0

    def round_by_best_divisor(self) -> cython.bint:
        """Try the factors of the columns that are inside their bounds, and then complementing."""
        divisors = vector[Int]()
        for term in self.terms:
            is_new: cython.bint = term.value > 1e-6 and not (term.is_real or term.is_slack)
            for known in divisors:
                is_new &= known != magnitude(term.factor)
            if is_new and length(divisors) < MOST_DIVISORS:
                divisors.push_back(magnitude(term.factor))
        best: cython.double = 1e-9
        chosen: Int = 0
        for divisor in divisors:
            efficacy = self.estimate(divisor)
            if efficacy > best:
                best, chosen = efficacy, divisor
        whole = chosen
        for halvings in range(1, 4 if chosen else 0):
            efficacy = self.estimate(whole >> halvings)
            if efficacy > best:
                best, chosen = efficacy, whole >> halvings
        tries: Int = 0
        for at in range(length(self.terms) if chosen else 0):
            if self.terms[at].value > 1e-6 and not self.terms[at].is_real and tries < 10:
                tries += 1
                self._complement(at)
                efficacy = self.estimate(chosen)
                if efficacy > best:
                    best = efficacy
                else:
                    self._complement(at)
        return best > LEAST_ESTIMATE and self.round_by(chosen)

    def estimate(self, divisor: Int) -> cython.double:
        """How far the cut is from the point of the LP, with the distances as coordinates."""
        if not 1 < divisor <= LARGEST_DIVISOR:
            return 0
        rest = self.limit % divisor
        if not 0.005 * divisor < rest < 0.9995 * divisor:
            return 0
        violation: cython.double = -_rounded(self.limit, False, divisor, rest)
        norm: cython.double = 1e-9
        for term in self.terms:
            factor: cython.double = _rounded(term.factor, term.is_real, divisor, rest)
            violation += factor * term.value
            norm += factor * factor
        self.pool.lp.steps += 20 * length(self.terms)
        return violation / sqrt(norm)

    def round_by(self, divisor: Int) -> cython.bint:
        """Offer the cut, whose `estimate` is positive. The pool's multiples are overwritten."""
        pool, rest = self.pool, self.limit % divisor
        limit = _rounded(self.limit, False, divisor, rest)
        factors = vector[Int]()
        reach: cython.double = fabs(limit)
        for term in self.terms:
            factors.push_back(_rounded(term.factor, term.is_real, divisor, rest))
            if term.is_slack:
                reach += fabs(factors.back()) * pool.rows[term.index].reach
            else:
                span = pool.bounds[term.index]
                reach += fabs(factors.back()) * max(-span.low, span.high)
        if reach > LARGEST_CUT:
            return False
        if self.selection.auditor is not None:
            self._audit(divisor, min(divisor - rest, FINEST_UNIT))
        # Each distance is put back as the row or the column that it was measured on.
        pool.multiples.clear()
        for at in range(length(self.terms)):
            term = self.terms[at]
            factors[at] *= -1 if term.from_top else 1
            if not term.is_slack:
                span = pool.bounds[term.index]
                limit += factors[at] * (span.high if term.from_top else span.low)
            elif factors[at]:
                row = pool.rows[term.index]
                limit += factors[at] * (row.high if term.from_top else row.low)
                pool.multiples.push_back(Multiple(term.index, factors[at]))
        pool.add_up()
        for at in range(length(self.terms)):
            if factors[at] and not self.terms[at].is_slack:
                pool.add_term(self.terms[at].index, factors[at])
        pool.drop_zeros()
        pool.limit = limit
        if length(pool.total) > self.selection.longest:
            return False  # It would slow every pivot.
        return self.selection.offer(True)

    def _audit(self, divisor: int, unit: int) -> None:
        terms = [(each.index, each.is_slack, each.from_top, each.factor) for each in self.terms]
        multiples = [(each.row, each.weight) for each in self.pool.multiples]
        self.selection.auditor.note_rounding(multiples, terms, self.limit, divisor, unit)

    def _complement(self, at: Int) -> cython.void:
        term = cython.address(self.terms[at])
        self.limit -= term.factor * term.width
        term.factor, term.value = -term.factor, term.width - term.value
        term.from_top = not term.from_top


@cython.cfunc
@cython.exceptval(check=False)
def _rounded(number: Int, is_real: cython.bint, divisor: Int, rest: Int) -> Int:
    """The rounding function for a limit that leaves this rest, scaled, and rounded down itself."""
    gap = divisor - rest
    unit = min(gap, FINEST_UNIT)
    if is_real:
        return unit * (number // gap) + number % gap * unit // gap if number < 0 else 0
    quotient = floor_div(number, divisor)
    over = number - quotient * divisor - rest
    return unit * quotient + (over * unit // gap if over > 0 else 0)
