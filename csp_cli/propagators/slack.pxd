from csp_cli.kernel.log cimport Log
from csp_cli.kernel.numbers cimport Int
from csp_cli.kernel.types cimport Atom, Term

cdef bint cite_excess(Log log, Term* terms, Int count, Int sign, Int limit, Atom atom) except -1
