predicate iz_count(array[int] of var int: x, var int: value, var int: total);

predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n) =
    iz_count(xs, value, n);
