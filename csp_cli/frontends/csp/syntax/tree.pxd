cimport cython
from cpython.unicode cimport PyUnicode_Substring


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
    cdef public bint grouped, quotes_names

    cpdef int append(self, Node child) except -1
    cpdef int deepen(self, Py_ssize_t depth) except -1
    cdef int fill(self, str kind, Span first, Span last, list children, str word) except -1


cdef inline Node new_node(str kind, Span first, Span last, list children=None, str word=""):
    """As Node(...), without the cost of a Python call."""
    cdef Node node = Node.__new__(Node)
    node.fill(kind, first, last, children, word)
    return node

cdef inline str written_in(Span span):
    return PyUnicode_Substring(span.text.characters, span.start, span.end)
