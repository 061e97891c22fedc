cimport cython

from izcore.engine.arrays cimport AtomArray, IntArray
from izcore.engine.inequalities cimport Inequalities
from izcore.engine.levels cimport Level, Levels
from izcore.engine.types cimport i32, i64

cdef enum:
    FIRST_CHECK = 512  # events of one propagation


# Looks after a propagation that goes on and on.
@cython.final
cdef class Creep:
    cdef i32 since  # the window is the trail from here on
    cdef i64 compact_at
    cdef Inequalities cases
    cdef AtomArray reasons
    cdef IntArray members
    # By side. `latest` and `moves` hold only where `seen` is `stamp`.
    cdef IntArray seen, latest, moves, visited
    cdef i64 stamp, budget

    # It may narrow domains, or fail. Returns the trail's length at which to call it again.
    cdef i64 check(self, Levels store, Level* start, i64 due_at) except -1
