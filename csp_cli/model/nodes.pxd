# Named tuples made without their constructors, which cost several times as much.

cdef extern from *:
    """
    #include <initializer_list>
    static inline PyObject* csp_node_of(PyObject* kind, std::initializer_list<PyObject*> fields) {
        PyTypeObject* type = (PyTypeObject*)kind;
        PyObject* made = type->tp_alloc(type, fields.size());
        if (!made) return NULL;
    #if PY_VERSION_HEX >= 0x030E0000
        ((PyTupleObject*)made)->ob_hash = -1;
    #endif
        Py_ssize_t at = 0;
        for (PyObject* field : fields) PyTuple_SET_ITEM(made, at++, Py_NewRef(field));
        return made;
    }
    #define csp_node(kind, ...) csp_node_of(kind, {__VA_ARGS__})
    """
    object node2 "csp_node" (object kind, object a, object b)
    object node3 "csp_node" (object kind, object a, object b, object c)
    object node4 "csp_node" (object kind, object a, object b, object c, object d)
