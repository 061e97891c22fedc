cimport cython

from izcore.engine.types cimport i32, i64


@cython.final
cdef class Node:
    cdef readonly i32 depth
    cdef readonly i64 rank, discrepancies
    cdef readonly bint is_resumable
    cdef i64 cost  # the least that `search.cost` could be at the choice point, or 0
    cdef i32 sense  # 1 when minimising, -1 when maximising, or 0
    cdef object run  # while it is waiting to be resumed: the run that it belongs to
    cdef list way  # and the choice points that lead to it
