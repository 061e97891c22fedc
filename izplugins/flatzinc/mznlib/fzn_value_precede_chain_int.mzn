predicate iz_value_precede_chain(array[int] of int: values, array[int] of var int: x);

predicate fzn_value_precede_chain_int(array[int] of int: T, array[int] of var int: X) =
    iz_value_precede_chain(array1d(T), array1d(X));
