include "iz_lex.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
    iz_lex([bool2int(b) | b in x], [bool2int(b) | b in y], 0);
