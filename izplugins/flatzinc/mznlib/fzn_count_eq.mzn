predicate iz_count(array[int] of var int: x, var int: value, var int: total);

predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c) = iz_count(x, y, c);
