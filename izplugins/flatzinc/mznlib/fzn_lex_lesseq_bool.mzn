include "iz_lex.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
    iz_lex([bool2int(b) | b in xs], [bool2int(b) | b in ys], 0);
