from izcore.engine.types cimport Atom, i32


# From the engine's numbers to the objects that users hold. The model implements it.
cdef class Names:
    cdef readonly object registry

    # The user's own IntVar, if the user made the variable. It is the same object each time.
    cpdef object variable_at(self, i32 index)
    cpdef object constraint_at(self, i32 index)
    cdef object literal_of(self, Atom atom)
