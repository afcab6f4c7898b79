cimport cython
from libcpp.vector cimport vector

from csp_cli.kernel.state.numbers cimport Int
from csp_cli.kernel.state.store cimport Store
from csp_cli.kernel.state.trail cimport Trail
from csp_cli.kernel.state.types cimport HoleEdit, SavedInt, Snapshot

@cython.final
cdef class SavedState:
    cdef vector[Snapshot] domains
    cdef vector[SavedInt] ints
    cdef vector[HoleEdit] hole_edits
    cdef vector[Int] orderings
    cdef Int distinct_ints

    cdef int capture(self, Trail trail) except -1
    cdef int reinstate(self, Store store) except -1
    cdef Int bytes_used(self) noexcept
