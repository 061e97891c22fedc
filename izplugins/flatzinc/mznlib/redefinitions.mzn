% Set variables become arrays of Booleans.
include "nosets.mzn";

% The reader takes half-reified builtins (*_imp), but they are not declared here: given them,
% MiniZinc 2.6.4 flattens some models wrongly, such as b <- (bool2int(x >= y) + x - x > z).
