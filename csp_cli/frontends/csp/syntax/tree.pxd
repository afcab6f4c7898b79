cimport cython


cdef class Span:
    cdef public object text
    cdef public Py_ssize_t start, end


@cython.final
cdef class Token(Span):
    cdef public str type


@cython.final
cdef class Node(Span):
    cdef public str kind, word
    cdef public list children, operators
    cdef public Py_ssize_t depth, size
    cdef public bint grouped

    cpdef int append(self, Node child) except -1
    cpdef int deepen(self, Py_ssize_t depth) except -1
