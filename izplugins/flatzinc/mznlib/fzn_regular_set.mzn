include "iz_regular.mzn";

predicate fzn_regular_set(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0,
    set of int: F
) = iz_regular(array1d(xs), [s | s in S], array1d(d), Q, 1, q0, F);

% The old name of the above. MiniZinc declares it as deprecated, and 2.10 then demands a body.
predicate fzn_regular(
    array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0,
    set of int: F
) = fzn_regular_set(xs, Q, S, d, q0, F);
