predicate iz_lex(array[int] of var int: x, array[int] of var int: y, int: is_strict);
