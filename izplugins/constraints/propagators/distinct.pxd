from izcore.compiled cimport Store, ViewArray

# `strength` is "value", "bounds" or "domain".
cdef int post_distinct(Store store, ViewArray xs, object strength) except -1
