% Set variables become arrays of Booleans.
include "nosets.mzn";

% The reader takes half-reified builtins (*_imp), but they are not declared here: given them,
% MiniZinc flattens some models wrongly. 2.6.4 does so with b <- (bool2int(x >= y) + x - x > z),
% and 2.10.0 with b \/ xorall([x > 0, y > 0]).

% The standard library has no reified form of this.
predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: r) =
  array_bool_xor(xs ++ [not r]);
