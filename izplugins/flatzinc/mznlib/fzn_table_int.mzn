predicate iz_table(array[int] of var int: x, array[int] of int: cells, int: rows);

predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
    iz_table(array1d(x), array1d(t), card(index_set_1of2(t)));
