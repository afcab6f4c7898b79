"""Words that other languages reserve. One that is unknown here was not meant as a name."""

from keyword import kwlist

_MINIZINC = """
    ann annotation array bool case constraint diff div else elseif endif exists float function
    include int intersect mod of op opt output par predicate record satisfy set solve string subset
    superset symdiff test then tuple type union var where xor
"""
_AMPL_AND_LP = """
    binaries binary bounds by display end free general generals integer param st subject subj to
    within
"""
_OTHERS = """
    begin boolean const do done each elsif endfor fi foreach iff implies ins loop next nil null
    print range such that until unless when
"""

FOREIGN_KEYWORDS = frozenset(" ".join([*kwlist, _MINIZINC, _AMPL_AND_LP, _OTHERS]).lower().split())
