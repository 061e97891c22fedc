include "iz_optional.mzn";

predicate iz_disjunctive_opt(
  array[int] of var int: s,
  array[int] of var int: d,
  array[int] of var bool: present
);

predicate fzn_disjunctive_opt(
  array[int] of var opt int: s,
  array[int] of var int: d
) = iz_disjunctive_opt(iz_starts(s), d, [occurs(x) | x in s]);
