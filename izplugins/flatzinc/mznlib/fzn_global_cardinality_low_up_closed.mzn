include "iz_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up_closed(
    array[int] of var int: x, array[int] of int: cover, array[int] of int: lbound,
    array[int] of int: ubound
) = iz_global_cardinality_low_up(x, cover, lbound, ubound, 1)
    /\ length(x) in sum(lbound)..sum(ubound);
