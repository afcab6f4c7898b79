from csp_cli.kernel.state.implication_graph cimport ImplicationGraph
from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.types cimport Atom, Term

cdef bint cite_excess(ImplicationGraph graph, Term* terms, Int count, Int sign, Int limit, Atom atom) except -1
