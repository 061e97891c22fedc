include "iz_optional.mzn";

predicate iz_cumulative_opt(
  array[int] of var int: s,
  array[int] of var int: d,
  array[int] of var int: r,
  var int: b,
  array[int] of var bool: present
);

predicate fzn_cumulative_opt(
  array[int] of var opt int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity
) = iz_cumulative_opt(iz_starts(start), duration, resource, capacity, [occurs(x) | x in start]);
