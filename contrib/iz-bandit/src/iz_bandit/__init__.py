"""A multi-armed bandit over choosers."""

import math

import izcore
from izcore import Search, Variables


class Bandit:
    """At each restart, pick one of several choosers by UCB1 (Wattez et al., 2020).

    `arms` names the choosers, joined by +. A run's reward is the logarithm of the part of the
    search space that it refuted, over that of the whole. Unless the search has a restart
    strategy, runs follow the Luby sequence times `scale` fails.
    """

    hook_api = 1

    def __init__(
        self,
        arms: str = "dom_w_deg+first_fail+occurrence",
        scale: int = 100,
        exploration: float = 2.0,
    ) -> None:
        self.names = [name.strip() for name in arms.split("+")]
        if not all(self.names):
            raise ValueError(f"arms are names of choosers joined by +, not {arms!r}")
        if not 0 <= exploration < math.inf:
            raise ValueError(f"exploration must be a number from 0 up, not {exploration}")
        self.scale = scale
        self.exploration = exploration

    @izcore.hookimpl
    def iz_setup(self, variables: Variables, search: Search) -> None:
        # Every arm hears every conflict, so each keeps learning while another chooses.
        start = search.variables.index(variables[0]) if len(variables) else 0
        span = {"start": start, "stop": start + len(variables)}
        self.arms = [search.bind(choose=name, **span) for name in self.names]
        search.bind(restart=f"luby:scale={self.scale}", nogoods=True)
        self.pulls = [0] * len(self.arms)
        self.rewards = [0.0] * len(self.arms)
        self.space = _log_space(variables)
        self.below: list[float] = []  # for each open choice point, the space under one value

    @izcore.hookimpl
    def iz_search_start(self) -> None:
        self.arm = max(range(len(self.arms)), key=self._upper_bound)
        self.refuted = -math.inf

    @izcore.hookimpl
    def iz_choose_variable(self, variables: Variables, search: Search) -> int | None:
        for arm in self.arms[self.arm :] + self.arms[: self.arm]:
            position = arm.choose()
            # An arm may want a variable that the search was not given; then the next decides.
            if position is not None and position < len(search.variables):
                if search.variables[position] in variables:
                    return variables.index(search.variables[position])
        return None

    @izcore.hookimpl
    def iz_enter(self, index: int, variables: Variables) -> None:
        self.below.append(_log_space(variables) - math.log(variables[index].size))

    @izcore.hookimpl
    def iz_leave(self) -> None:
        del self.below[-1:]

    @izcore.hookimpl
    def iz_after_selection(self, result: bool) -> None:
        if not result:
            smaller, larger = sorted((self.refuted, self.below[-1]))
            self.refuted = larger + math.log1p(math.exp(smaller - larger))

    @izcore.hookimpl
    def iz_search_end(self) -> None:
        self.pulls[self.arm] += 1
        if self.space:
            self.rewards[self.arm] += min(max(self.refuted / self.space, 0), 1)

    def _upper_bound(self, arm: int) -> float:
        pulls = self.pulls[arm]
        if not pulls:
            return math.inf
        doubt = math.sqrt(self.exploration * math.log(sum(self.pulls)) / pulls)
        return self.rewards[arm] / pulls + doubt


def _log_space(variables: Variables) -> float:
    return sum(map(math.log, variables.sizes))
