cimport cython

from izcore.engine.arrays cimport AtomArray
from izcore.engine.types cimport i32, i64
from izcore.search.binding cimport Binder
from izcore.search.nogoods cimport NoGoodSet
from izcore.search.plugin cimport Plugin
from izcore.search.pool cimport Pool
from izcore.search.tree cimport Tree


@cython.final
cdef class Loop(Tree):
    cdef Binder plugins
    cdef Plugin learner
    cdef list on_restart_limit, on_search_start, on_search_end
    cdef list on_before_selection, on_after_selection
    cdef list on_found, on_solution, on_conflict, on_learned
    cdef object snapshot

    cdef NoGoodSet recorded
    cdef bint owns_recorded
    cdef list own_prefilters
    cdef i64 first_local_serial  # later nogoods rest on a bound or a rejection; or -1
    cdef Pool barriers  # keep what was already reported from being found again
    cdef i32 variable_count
    cdef i32 most_dropped  # before they are freed
    cdef i64 caught_up_at  # names the node that last enforced the pending nogoods

    cdef i64 fail_limit, run_limit, longest_run, fails_before_run, first_propagations
    cdef i64 learned_count
    cdef bint polls_each_node
    cdef bint is_bounded  # by fails or time, so that it ends whatever the restarts do
    cdef bint is_running, run_has_solution
    cdef bint is_descending, is_at_solution, is_limit_due, is_exhausted, is_over

    cdef i32 begin(self, dict keywords, object nogoods) except -1
    cdef bint advance(self) except -1
    cdef i32 finish(self, bint keep) except -1
