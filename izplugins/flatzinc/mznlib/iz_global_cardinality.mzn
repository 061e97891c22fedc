predicate iz_global_cardinality(
    array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts,
    int: is_closed
);

predicate iz_global_cardinality_low_up(
    array[int] of var int: x, array[int] of int: cover, array[int] of int: lows,
    array[int] of int: highs, int: is_closed
);

% MiniZinc limits the sum of the counts even where a value is listed twice.
predicate iz_limit_counts(int: most, array[int] of int: cover, array[int] of var int: counts) =
    if card(array2set(cover)) < length(cover) then sum(counts) <= most else true endif;
