cimport cython

from izcore.engine.arrays cimport AtomArray
from izcore.engine.store cimport Store
from izcore.engine.types cimport AT_LEAST, EQ, EQUAL, GE, LE, NEQ, Atom, View, f64, i32, i64, u64
from izcore.search.vocabulary cimport Variables

# One choice point, as its selector sees it.
cdef struct Branch:
    View view
    i32 index  # in the plugin's `variables`
    i32 position  # in the search's
    i64 step  # how many selections were made before
    i32 op  # the selection, which stays here until the next is asked for
    i64 value
    i64 state  # for the selector's own use
    void* selector
    void* held  # a Python selector's state

cdef enum:
    SETUP
    TEARDOWN
    CHOOSE_VARIABLE
    VALUE_PREFER
    VALUE_INIT
    VALUE_NEXT
    VALUE_END
    RESTART_LIMIT
    NOGOOD_PREFILTER
    NOGOOD_DESTROY
    SEARCH_START
    SEARCH_END
    ENTER
    LEAVE
    BEFORE_SELECTION
    AFTER_SELECTION
    FOUND
    SOLUTION
    CONFLICT
    LEARNED
    ANALYZE
    HOOK_COUNT

# From `restart_limit`: leave it to the next plugin.
cdef enum:
    NO_OPINION = -2


cdef class Search


# The base of compiled plugins. Override the methods of the hooks that you implement:
# each is the hook of its name in hookspecs.py. In Python source, `except? -1` is written
# @cython.exceptval(-1), and `noexcept` @cython.exceptval(check=False).
cdef class Plugin:
    cdef Search search
    cdef Store store
    cdef Variables variables
    cdef i32 start  # the position of variables[0] among the search's
    cdef object label

    cdef i32 setup(self) except? -1
    cdef i32 teardown(self) except? -1
    cdef i32 choose_variable(self) except? -2  # -1 for None
    # These two set branch.op and branch.value, or return False for None.
    cdef bint value_prefer(self, Branch* branch) except? -1
    cdef bint value_next(self, Branch* branch) except? -1
    cdef i32 value_init(self, Branch* branch) except? -1
    cdef i32 value_end(self, Branch* branch) except? -1
    cdef i64 restart_limit(self, i64 restart) except *
    cdef i32 search_start(self, i64 max_fails) except? -1
    cdef i32 search_end(self, bint result, i64 fails, i64 max_fails) except? -1
    cdef i32 enter(self, i32 depth, i32 index) except? -1
    cdef i32 leave(self, i32 depth, i32 index) except? -1
    cdef i32 before_selection(self, i32 depth, i32 index, i32 op, i64 value) except? -1
    cdef i32 after_selection(self, bint result, i32 depth, i32 index, i32 op, i64 value) except? -1
    cdef bint found(self, i32 depth) except? -1
    cdef i32 solution(self) except? -1
    cdef i32 conflict(self) except? -1  # store.conflict_variables says on what
    cdef i32 learned(self, AtomArray nogood) except? -1  # also search.involved and search.lbd
    # A learner's one hook. From store's conflict, fill `nogood` with true atoms that cannot
    # all hold: first the only one of its level, then one of the next deepest level.
    # Set search.involved and search.lbd, and return that second level's depth.
    # An empty nogood says that no solution is left.
    cdef i32 analyze(self, AtomArray nogood) except? -1

    # In `setup`: let this plugin's `variables` go on past the search's, to every variable of
    # the solver, also those that stand for expressions. Not while enumerating solutions.
    cdef i32 widen(self) except -1
    # The indexes in `variables` of the views of one engine variable; -1 ends.
    cdef i32 first_index(self, i32 variable) except? -2
    cdef i32 next_index(self, i32 index) noexcept

    # Set a cell of this plugin, to be set back on backtracking. Unlike Store.assign, it costs
    # no memory at the root, to which a long search returns without end: reset cells in `setup`.
    @cython.final
    cdef inline i32 assign(self, i64* cell, i64 value) except -1:
        if self.store.level > self.store.search_level:
            return self.store.assign(cell, value)
        cell[0] = value
        return 0


cdef class Search:
    cdef Store store
    cdef readonly object solver
    cdef readonly Variables variables
    cdef Variables reach  # `variables`, and after them all others once a plugin has asked
    cdef readonly object objective
    cdef readonly object nogoods
    cdef readonly object best
    cdef readonly object requested
    cdef readonly bint maximizing
    cdef readonly bint enumerating
    cdef readonly i64 fails, choice_points, restarts, solutions, nodes
    cdef readonly i32 depth  # open choice points on `variables`
    cdef bint optimizing
    cdef View cost  # the objective, negated when maximising
    cdef i64 cost_limit  # a better solution costs at most this
    cdef i32 root_level
    cdef bint learning  # in this run
    cdef bint learning_wanted  # from the next run on
    cdef bint restart_wanted
    cdef AtomArray nogood  # the last one learned
    cdef AtomArray involved  # every atom that its analysis met
    cdef i32 lbd
    cdef u64 random_state
    cdef object seed, python_random, binder

    cdef inline u64 random_bits(self) noexcept:
        # SplitMix64 (Steele, Lea and Flood, 2014).
        self.random_state += 0x9E3779B97F4A7C15ULL
        cdef u64 bits = self.random_state
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
        return bits ^ (bits >> 31)

    cdef inline i64 random_below(self, i64 limit) noexcept:
        return self.random_bits() % <u64>limit

    cdef inline f64 random_fraction(self) noexcept:
        return (self.random_bits() >> 11) / 9007199254740992.0


cdef inline bint select(Branch* branch, i32 op, i64 value) noexcept:
    branch.op = op
    branch.value = value
    return True

cdef inline bint select_atom(Branch* branch, Atom atom) noexcept:
    # The atom must be about the branch's variable.
    cdef bint is_flipped = atom.side != branch.view.side
    branch.value = (-atom.value if is_flipped else atom.value) * branch.view.scale + branch.view.offset
    if atom.kind == AT_LEAST:
        branch.op = LE if is_flipped else GE
    else:
        branch.op = EQ if atom.kind == EQUAL else NEQ
    return True
