include "fzn_table_int.mzn";

predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) = iz_table(
    [bool2int(x) | x in xs], [bool2int(cell) | cell in tuples], card(index_set_1of2(tuples))
);
