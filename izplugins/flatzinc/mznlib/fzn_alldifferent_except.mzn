predicate iz_all_different_except(array[int] of var int: x, set of int: exempt);

predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
    iz_all_different_except(xs, except);
