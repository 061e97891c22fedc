predicate iz_regular(
    array[int] of var int: x, array[int] of int: symbols, array[int] of int: successors,
    int: states, int: first_state, int: start, set of int: accepting
);

% Whether an automaton accepts xs. A larger automaton reads xs and then the verdict, and accepts
% if that is right. A missing move, or a value that is no symbol, takes it to the state `lost`.
predicate iz_regular_verdict(
    array[int] of var int: xs, set of int: symbols, array[int] of int: successors, int: states,
    int: start, set of int: accepting, var bool: verdict
) = let {
    int: width = card(symbols);
    int: other = max(symbols) + 1;
    int: no = other + 1;
    int: yes = other + 2;
    int: lost = states + 1;
    int: done = states + 2;
    array[int] of int: moves = [
        if state = done then
            0
        elseif column > width + 1 then
            if (column = width + 3) = (state in accepting) then done else 0 endif
        elseif state = lost \/ column = width + 1 then
            lost
        else
            let { int: next = successors[(state - 1) * width + column] } in
            if next = 0 then lost else next endif
        endif
        | state in 1..done, column in 1..width + 3
    ];
} in iz_regular(
    [iz_symbol_or(x, symbols, other) | x in xs] ++ [no + bool2int(verdict)],
    [symbol | symbol in symbols] ++ [other, no, yes], moves, done, 1, start, {done}
);

function var int: iz_symbol_or(var int: x, set of int: symbols, int: other) =
    if has_bounds(x) /\ lb(x) in symbols /\ ub(x) in symbols then
        x
    else
        let {
            var min(symbols)..other: read;
            constraint forall(symbol in symbols)(read = symbol <-> x = symbol);
        } in read
    endif;
