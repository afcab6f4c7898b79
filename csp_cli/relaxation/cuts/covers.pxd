from csp_cli.relaxation.cuts.selection cimport CutSelection

cdef int offer_covers(CutSelection selection) except -1
