include "fzn_table_int.mzn";

predicate iz_negative_table(array[int] of var int: x, array[int] of int: cells, int: rows);

predicate fzn_table_int_reif(array[int] of var int: x, array[int, int] of int: t, var bool: b) =
    if is_fixed(b) then
        if fix(b) then
            fzn_table_int(x, t)
        else
            iz_negative_table(array1d(x), array1d(t), card(index_set_1of2(t)))
        endif
    else
        b <-> exists(row in index_set_1of2(t))(forall(i in index_set(x))(x[i] = t[row, i]))
    endif;
