% The starts of optional tasks. deopt is undefined for a task that is known to be absent.
function array[int] of var int: iz_starts(array[int] of var opt int: s) =
  [if is_fixed(occurs(x)) /\ not fix(occurs(x)) then 0 else deopt(x) endif | x in s];
