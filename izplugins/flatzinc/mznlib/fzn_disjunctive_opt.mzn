include "iz_optional.mzn";

predicate iz_disjunctive_opt(
  array[int] of var int: s,
  array[int] of var int: d,
  array[int] of var bool: present
);

predicate fzn_disjunctive_opt(
  array[int] of var opt int: start,
  array[int] of var int: duration
) = iz_disjunctive_opt(iz_starts(start), duration, [occurs(x) | x in start]);
