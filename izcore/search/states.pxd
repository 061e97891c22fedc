# Where the search loop stands. docs/architecture.md shows how it goes from one to another.
cdef enum:
    ARRIVED = 0  # at a consistent node
    CAUGHT_UP = 1  # the same, once the nogoods that are not yet watched were enforced there
    PAUSED = 2  # the same, while the caller of `steps` decides
    BACKTRACKED = 3  # the innermost choice point is to try its next alternative
    AT_SOLUTION = 4
    OVER = 5
