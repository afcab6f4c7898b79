from csp_cli.kernel.propagation.engine cimport Engine
from csp_cli.relaxation.columns cimport Columns
from csp_cli.relaxation.cuts.selection cimport CutSelection

cdef int offer_implications(CutSelection selection, Columns columns, Engine engine) except -1
