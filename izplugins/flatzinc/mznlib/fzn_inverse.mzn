predicate iz_inverse(array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    if length(f) = 0 \/ length(invf) = 0 then
        length(f) = length(invf)
    else
        iz_inverse(array1d(f), min(index_set(f)), array1d(invf), min(index_set(invf)))
    endif;
