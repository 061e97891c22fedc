from izcore.compiled cimport IntArray, Store, ViewArray, i32

# Each of the values, which are sorted, is taken from `lows` to `highs` times, where
# 0 <= low <= high. Other values are not limited.
cdef i32 post_bounded_flow(
    Store store, ViewArray xs, IntArray values, IntArray lows, IntArray highs
) except -1
# Each is taken as often as its count says. One more count is for all other values together.
cdef i32 post_flow(Store store, ViewArray xs, IntArray values, ViewArray counts) except -1
