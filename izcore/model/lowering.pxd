cimport cython

from izcore.engine.arrays cimport IntArray
from izcore.engine.store cimport Store
from izcore.engine.types cimport i64
from izcore.model.expressions cimport Expr, IntVar, Literal


@cython.final
cdef class Constraint:
    cdef readonly object kind
    cdef readonly tuple arguments


@cython.final
cdef class Lowering:
    cdef Store store
    cdef readonly object registry
    cdef dict kinds, short_tuples
    cdef dict lowered  # within one call, so that a shared subexpression gets one variable
    cdef list recorded  # the arguments of all posted constraints, one after another
    cdef IntArray record_ends
    cdef IntArray counted_in
    cdef i64 post_count
    cdef int first_counted, nesting

    cdef int post(self, object item) except -1
    cdef int post_kind(self, object name, tuple arguments) except -1
    # Append the variables among the arguments of a posted constraint.
    cdef int list_variables(self, int index, IntArray found) except -1
    cdef int trim_records(self) except -1
    cdef IntVar variable(self, object value)
    cdef Literal literal(self, object value)
