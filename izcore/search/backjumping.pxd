cimport cython

from izcore.search.backtracking cimport Resolver
from izcore.search.plugin cimport Plugin


@cython.final
cdef class Backjumper(Resolver):
    cdef Plugin learner
