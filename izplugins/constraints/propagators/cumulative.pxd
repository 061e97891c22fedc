from izcore.compiled cimport Store, View, ViewArray, i32
from izplugins.constraints.propagators.tasks cimport Tasks

# No duration or demand may be negative.
cdef i32 post_cumulative(Store store, Tasks given, ViewArray demands, View capacity) except -1
