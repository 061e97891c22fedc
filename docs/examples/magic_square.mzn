% A square of the numbers 1 to n*n whose rows, columns and diagonals have one sum.
% Try: iz solve docs/examples/magic_square.mzn -D n=4
include "all_different.mzn";

int: n;
int: total = n * (n * n + 1) div 2;
array[1..n, 1..n] of var 1..n * n: cell;

constraint all_different(cell);
constraint forall(i in 1..n)(sum(cell[i, ..]) = total /\ sum(cell[.., i]) = total);
constraint sum(i in 1..n)(cell[i, i]) = total;
constraint sum(i in 1..n)(cell[i, n + 1 - i]) = total;

solve :: int_search(cell, first_fail, indomain_split) satisfy;

output [show_int(3, cell[i, j]) ++ if j = n then "\n" else "" endif | i, j in 1..n];
