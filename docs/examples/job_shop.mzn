% Each job visits the machines in its own order. Finish them all as early as can be.
% Try: iz solve docs/examples/job_shop.mzn docs/examples/job_shop.dzn
include "disjunctive.mzn";

int: jobs;
int: steps;
array[1..jobs, 1..steps] of int: machine;
array[1..jobs, 1..steps] of int: duration;

array[1..jobs, 1..steps] of var 0..sum(duration): start;
var int: makespan = max(j in 1..jobs)(start[j, steps] + duration[j, steps]);

constraint forall(j in 1..jobs, s in 2..steps)(start[j, s - 1] + duration[j, s - 1] <= start[j, s]);
constraint forall(m in min(machine)..max(machine))(
  disjunctive(
    [start[j, s] | j in 1..jobs, s in 1..steps where machine[j, s] = m],
    [duration[j, s] | j in 1..jobs, s in 1..steps where machine[j, s] = m]
  )
);

solve minimize makespan;

output ["makespan = \(makespan)\n"] ++ ["job \(j) starts at \(start[j, ..])\n" | j in 1..jobs];
