from izcore.engine.arrays cimport AtomArray, IntArray
from izcore.engine.types cimport Atom, i32, i64
from izcore.search.plugin cimport Branch, Search
from izcore.search.strategy cimport Strategy

# One open choice point. What is left to try is low..high, less its values in `Tree.tried`.
cdef struct Frame:
    Branch branch  # its position is -1 for a variable that the search was not given
    Atom decision
    i64 low
    i64 high
    i64 first_low  # these three: the domain on entering
    i64 first_high
    i64 size
    i32 level  # of the store on entering
    i32 first_tried
    i32 first_free  # no variable before this one is free: in `variables`, or in the store
    i32 useless  # selections that had nothing to try
    bint is_initialised
    bint is_decided
    bint is_last  # the decision takes all that is left


# The path from the root to the present node.
cdef class Tree(Search):
    cdef Strategy strategy
    cdef Frame* frames
    cdef i32 frame_count, frame_capacity
    cdef IntArray tried
    cdef bint completes  # branch on whatever the choosers leave free
    cdef bint is_partial  # a selector left values untried
    cdef i32 max_depth
    cdef list on_enter, on_leave

    cdef bint open_frame(self) except -1
    cdef bint next_decision(self, Frame* frame) except -1
    cdef bint apply_decision(self, Frame* frame) except -1
    cdef i32 retreat(self) except -1
    cdef i32 close_frame(self) except -1
    cdef i32 close_frames(self, i32 count, bint undo) except -1
    cdef i32 refuted_branches(self, AtomArray atoms, IntArray sizes, i32 variable_count) except -1
