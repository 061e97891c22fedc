include "fzn_table_int.mzn";

predicate iz_negative_table(array[int] of var int: x, array[int] of int: cells, int: rows);

predicate fzn_table_int_reif(
    array[int] of var int: xs, array[int, int] of int: tuples, var bool: b
) = let { set of int: rows = index_set_1of2(tuples) } in
    if is_fixed(b) then
        if fix(b) then
            fzn_table_int(xs, tuples)
        else
            iz_negative_table(array1d(xs), array1d(tuples), card(rows))
        endif
    else
        b <-> exists(row in rows)(forall(i in index_set(xs))(xs[i] = tuples[row, i]))
    endif;
