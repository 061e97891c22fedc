include "iz_regular.mzn";

% The standard form needs the decomposition of fzn_regular to be right about values outside 1..S.
predicate fzn_regular_reif(
    array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
    var bool: b
) = iz_regular_verdict(xs, 1..S, array1d(d), Q, q0, F, b);
