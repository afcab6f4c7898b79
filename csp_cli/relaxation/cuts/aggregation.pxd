from csp_cli.relaxation.cuts.rounding cimport Rounding

cdef int round_model_rows(Rounding rounding) except -1
cdef int round_tableau_rows(Rounding rounding) except -1
