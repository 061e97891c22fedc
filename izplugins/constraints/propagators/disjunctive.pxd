from izcore.compiled cimport Store, i32
from izplugins.constraints.propagators.tasks cimport Tasks

# Of any two active tasks, one ends before the other starts. No duration may be negative.
cdef i32 post_disjunctive(Store store, Tasks tasks) except -1
