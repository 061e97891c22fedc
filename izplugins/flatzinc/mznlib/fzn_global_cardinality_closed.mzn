include "iz_global_cardinality.mzn";

predicate fzn_global_cardinality_closed(
    array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count
) = iz_global_cardinality(xs, cover, count, 1)
    /\ iz_limit_counts(length(xs), cover, count);
