cimport cython

from izcore.search.plugin cimport Search
from izcore.search.strategy cimport Strategy


@cython.final
cdef class Binder:
    cdef Search search
    cdef object registry
    cdef dict seen  # id of a plugin object: its bound hooks
    cdef dict listeners  # hook: [(rank, plugin)]
    cdef dict wrappers  # hook: [(plugin object, attribute)]
    cdef list attached  # every Plugin that points at the search
    cdef list pending_setups, teardowns
    cdef list prefilters, destroyers
    cdef bint has_python, wants_nogoods

    cdef Strategy strategy(self, object start, object stop, dict keywords, list more)
    cdef list hook(self, int hook)
    cdef int detach(self) except -1
