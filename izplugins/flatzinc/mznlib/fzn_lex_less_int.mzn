include "iz_lex.mzn";

predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) =
    iz_lex(array1d(xs), array1d(ys), 1);
