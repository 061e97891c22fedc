cimport cython

from izcore.model.lowering cimport Lowering


# A solver's model, and who is using it.
@cython.final
cdef class State(Lowering):
    cdef list declared  # the variables that the user made
    cdef list watches  # [level] for iterators made in open contexts; -1 once that is restored
    cdef object activity  # what it is busy with, or None
    cdef unsigned long thread
    cdef object suspended  # the run of a `solutions` iterator that is between solutions

    cdef int occupy(self, object activity) except -1
    cdef int vacate(self) except -1
    cdef int set_limits(self, object time_limit, object stop) except -1
    cdef list declared_variables(self)
    cdef list watch_context(self)
    cdef int release_owned(self) except -1
    cdef object transact(self, object action, object argument)
