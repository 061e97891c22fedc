include "iz_optional.mzn";

predicate iz_cumulative_opt(
  array[int] of var int: s,
  array[int] of var int: d,
  array[int] of var int: r,
  var int: b,
  array[int] of var bool: present
);

predicate fzn_cumulative_opt(
  array[int] of var opt int: s,
  array[int] of var int: d,
  array[int] of var int: r,
  var int: b
) = iz_cumulative_opt(iz_starts(s), d, r, b, [occurs(x) | x in s]);
