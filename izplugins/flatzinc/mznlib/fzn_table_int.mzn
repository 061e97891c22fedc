predicate iz_table(array[int] of var int: x, array[int] of int: cells, int: rows);

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
    iz_table(array1d(xs), array1d(tuples), card(index_set_1of2(tuples)));
