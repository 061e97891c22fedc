include "fzn_nvalue.mzn";

% The standard form fails on an empty array in older versions, and lists every value.
predicate fzn_nvalue_reif(var int: n, array[int] of var int: xs, var bool: b) =
    let { var 0..length(xs): distinct } in iz_nvalue(xs, distinct) /\ (b <-> n = distinct);
