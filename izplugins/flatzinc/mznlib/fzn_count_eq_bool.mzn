include "fzn_count_eq.mzn";

predicate fzn_count_eq_bool(array[int] of var bool: xs, var bool: value, var int: n) =
    fzn_count_eq([bool2int(x) | x in xs], bool2int(value), n);

% MiniZinc 2.10.0 half-reifies clauses where it may not, as in b \/ xorall([p \/ q, r]).
% Before 2.8 this option is an error, so it is set here: every model includes this file from
% 2.9.6 on, and none before.
mzn_half_reify_clause = false;
