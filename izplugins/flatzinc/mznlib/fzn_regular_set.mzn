include "iz_regular.mzn";

predicate fzn_regular_set(
    array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0,
    set of int: F
) = iz_regular(array1d(x), [s | s in S], array1d(d), Q, 1, q0, F);
