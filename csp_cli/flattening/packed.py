"""A Model's packed constraints, from one typed array to another."""

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.types import complement, constant_literal
from cython.cimports.csp_cli.kernel.state.numbers import length
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL, UNEQUAL
from cython.cimports.csp_cli.model.packed import ALL_OF, ANY_OF, SUM_AT_MOST, SUM_EQUAL, Packed


def require_packed(builder: Builder, packed: Packed) -> None:
    flat = builder.flat
    for number in range(length(packed.constraints)):
        each = packed.constraints[number]
        builder.origin = each.number
        terms = packed.terms.data() + each.start
        guard = constant_literal(True) if each.guard < 0 else flat.literal(each.guard + 1, EQUAL, 1)
        both_ways: cython.bint = each.is_reified != 0 and each.guard >= 0
        if each.shape < ANY_OF:
            relation = (
                AT_MOST
                if each.shape == SUM_AT_MOST
                else EQUAL
                if each.shape == SUM_EQUAL
                else UNEQUAL
            )
            builder.begin_row(relation, each.constant)
            for at in range(each.size):
                builder.add_term(terms[at].weight, terms[at].variable + 1)
            builder.end_row()
            if both_ways:
                builder.tie_row(guard)
            else:
                builder.add_row(guard)
        elif each.shape == ALL_OF and not both_ways:
            for at in range(each.size):
                test = flat.literal(terms[at].variable + 1, EQUAL, terms[at].weight)
                builder.add_binary(complement(guard), test)
        else:
            # All are true just when none is false.
            kind = UNEQUAL if each.shape == ALL_OF else EQUAL
            builder.members.clear()
            for at in range(each.size):
                builder.members.push_back(
                    flat.literal(terms[at].variable + 1, kind, terms[at].weight)
                )
            builder.tie_any(complement(guard) if each.shape == ALL_OF else guard, both_ways)
        if not number & 4095:
            builder.poll()
