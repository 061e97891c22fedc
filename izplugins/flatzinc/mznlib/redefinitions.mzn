% Set variables become arrays of Booleans.
include "nosets.mzn";

% The reader takes half-reified builtins (*_imp), but they are not declared here: given them,
% MiniZinc 2.6.4 flattens some models wrongly, such as b <- (bool2int(x >= y) + x - x > z).

% The standard library has no reified form of this.
predicate array_bool_xor_reif(array[int] of var bool: as, var bool: r) =
  array_bool_xor(as ++ [not r]);
