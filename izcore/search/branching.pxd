cimport cython

from izcore.engine.arrays cimport AtomArray
from izcore.engine.store cimport Store
from izcore.engine.types cimport Atom


# Conditions that hold together. Compiled code pushes atoms.
@cython.final
cdef class Conditions:
    cdef Store store
    cdef AtomArray atoms
    cdef list others  # or None: those that are no atoms, and must be posted
    cdef list written  # or None: all of them, as Python gave them

    cdef list shown(self)


cdef class Branching:
    cdef readonly object alternatives
    cdef readonly bint exhaustive
    cdef bint is_lazy


cdef Conditions no_conditions(Store store)
cdef Conditions one_condition(Store store, Atom atom)
# Each alternative is a Conditions.
cdef Branching branching_of(tuple alternatives, bint exhaustive)
