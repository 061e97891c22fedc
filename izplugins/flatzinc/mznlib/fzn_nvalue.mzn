predicate iz_nvalue(array[int] of var int: x, var int: total);

predicate fzn_nvalue(var int: n, array[int] of var int: xs) = iz_nvalue(xs, n);
