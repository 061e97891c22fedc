predicate iz_regular(
    array[int] of var int: x, array[int] of int: symbols, array[int] of int: successors,
    int: states, int: first_state, int: start, set of int: accepting
);
