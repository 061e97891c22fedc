from izcore.engine.levels cimport Level, Levels


# Bound the memory of a long propagation, given the trails' lengths as it began.
cdef int compact_trails(Levels store, Level* start) except -1
