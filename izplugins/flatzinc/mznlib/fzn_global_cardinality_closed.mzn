include "iz_global_cardinality.mzn";

predicate fzn_global_cardinality_closed(
    array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts
) = iz_global_cardinality(x, cover, counts, 1)
    /\ iz_limit_counts(length(x), cover, counts);
