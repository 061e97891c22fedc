include "iz_regular.mzn";

predicate fzn_regular(
    array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F
) = iz_regular(array1d(xs), [s | s in 1..S], array1d(d), Q, 1, q0, F);
