from csp_cli.kernel.state.numbers cimport Int, Word
from csp_cli.kernel.state.trail cimport Trail
from csp_cli.kernel.state.types cimport Var

cdef Int next_present(Var x, Int value) noexcept
cdef Int previous_present(Var x, Int value) noexcept
cdef Int last_of_run(Var x, Int value) noexcept
cdef Word bits_at(Var x, Int start) noexcept
cdef Int count_between(Var x, Int low, Int high) noexcept
cdef int cut(Trail trail, Var x, Int low, Int high) except -1
cdef bint is_hole(Var x, Int value) noexcept
