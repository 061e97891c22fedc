"""Find the shortest round trip from a depot that reaches each stop by its deadline."""

from izcore import Solver
from izplugins.constraints import circuit, element, implies

# (x, y, deadline) on a street grid; the first is the depot.
STOPS = [
    (4, 4, 0),
    (0, 1, 50),
    (8, 9, 18),
    (2, 7, 45),
    (9, 2, 45),
    (5, 0, 7),
    (1, 9, 50),
    (7, 5, 45),
]
distance = [[abs(x - u) + abs(y - v) for u, v, _ in STOPS] for x, y, _ in STOPS]

solver = Solver()
successor = solver.int_vars(len(STOPS), 0, len(STOPS) - 1)
arrival = [solver.int_var(0, deadline) for _, _, deadline in STOPS]
solver.add(circuit(successor))
for i, row in enumerate(distance):
    for j in range(1, len(STOPS)):
        solver.add(implies(successor[i] == j, arrival[j] >= arrival[i] + row[j]))

result = solver.minimize(sum(element(row, successor[i]) for i, row in enumerate(distance)))
print(result.status.name, result.objective)
route = [0]
for _ in STOPS:
    route.append(result.solution[successor[route[-1]]])
print(*route)
