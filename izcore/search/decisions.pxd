from izcore.engine.domains cimport DECISION, GIVEN
from izcore.engine.store cimport Store
from izcore.engine.types cimport Atom
from izcore.search.search cimport Search


cdef inline bint enforce_decision(Store store, Atom atom) except -1:
    store.cause = DECISION
    cdef bint holds = store.enforce(atom, 0)
    store.cause = GIVEN
    return holds

# A further decision of one alternative. Conflict analysis needs each at a level of its own.
cdef inline bint decide(Search search, Atom atom) except -1:
    if search.store.is_true(atom):
        return True
    if search.learning and search.store.event_count > search.store.levels[search.store.level - 1].events:
        search.store.push()
    return enforce_decision(search.store, atom)
