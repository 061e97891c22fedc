"""What runs say about their strategies."""

import random
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from izplugins._files import FilePath
from izplugins.experiments._runs import Run

_RESAMPLES = 4000
_SECONDS_TO_REPORT = 0.5  # some solvers print their best only when the limit stops them


class Score(NamedTuple):
    """`par2` is the mean seconds of a run, with twice the limit for one that is not solved.

    `fails` is summed over the runs that all strategies solved, bar any that solved none.
    """

    strategy: str
    runs: int
    solved: int
    wrong: int
    par2: float
    fails: int | None
    borda: float | None


class Difference(NamedTuple):
    """PAR2 of `first` less that of `second`, with a 95% interval if there is more than one run."""

    first: str
    second: str
    mean: float
    low: float | None
    high: float | None


class Comparison:
    """`runs`, and `contradictions`: a sentence for each answer that cannot be right."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self.runs = list(runs)
        self.strategies = list(dict.fromkeys(run.strategy for run in self.runs))
        self.contradictions: list[str] = []
        self._wrong: set[int] = set()
        self._signs: dict[str, int] = {}  # by instance: what to multiply by for less to be better
        self._contests: dict[tuple[object, ...], dict[str, Run]] = defaultdict(dict)
        by_instance = defaultdict(list)
        for run in self.runs:
            by_instance[run.instance_hash].append(run)
            contest = run.instance_hash, run.seed, run.time_limit, run.memory_limit
            self._contests[contest][run.strategy] = run
            if run.goal is not None:
                self._signs[run.instance_hash] = {"minimize": 1, "maximize": -1}.get(run.goal, 0)
        for same in by_instance.values():
            self._find_contradictions(same)

    def is_wrong(self, run: Run) -> bool:
        """Its solution failed the check, or a checked solution refutes its proof."""
        return id(run) in self._wrong

    def is_solved(self, run: Run) -> bool:
        """It gave a proof, or where there is no objective a solution, in time and rightly."""
        is_final = run.status in ("optimal", "unsatisfiable") or (
            run.status == "satisfied" and self._signs.get(run.instance_hash) == 0
        )
        return is_final and run.seconds <= run.time_limit and not self.is_wrong(run)

    def par2(self, run: Run) -> float:
        return run.seconds if self.is_solved(run) else 2 * run.time_limit

    def scores(self) -> list[Score]:
        """One for each strategy, the best by Borda score first."""
        scores = []
        for strategy in self.strategies:
            contests = [contest for contest in self._contests.values() if strategy in contest]
            points = [
                self._points(contest[strategy], other)
                for contest in contests
                for name, other in contest.items()
                if name != strategy
            ]
            scores.append(self._score(strategy, [one[strategy] for one in contests], sum(points)))
        return sorted(scores, key=lambda score: (-(score.borda or 0), score.par2))

    def best_runs(self) -> list[Run]:
        """For each instance and seed, the run that an oracle would pick: the virtual best."""
        return [min(contest.values(), key=self.par2) for contest in self._contests.values()]

    def virtual_best(self) -> Score:
        return self._score("virtual best", self.best_runs(), None)._replace(wrong=0)

    def pairs(self, first: str, second: str) -> list[tuple[Run, Run]]:
        """The two strategies' runs of the same instance and seed."""
        contests = self._contests.values()
        return [(one[first], one[second]) for one in contests if first in one and second in one]

    def differences(self) -> list[Difference]:
        """For each two strategies, by the paired percentile bootstrap (Efron, 1979).

        Instances are resampled, as the seeds of one are not independent evidence about others.
        With only one instance, its seeds are.
        """
        found = []
        for first, second in combinations([score.strategy for score in self.scores()], 2):
            gaps = defaultdict(list)
            for one, other in self.pairs(first, second):
                gaps[one.instance_hash].append(self.par2(one) - self.par2(other))
            if gaps:
                sample = list(map(fmean, gaps.values())) if len(gaps) > 1 else gaps.popitem()[1]
                found.append(Difference(first, second, fmean(sample), *_interval(sample)))
        return found

    def write_csv(self, path: FilePath) -> None:
        """One row for each run."""
        from izplugins.experiments._tables import write_csv

        write_csv(self, path)

    def write_html(self, path: FilePath) -> None:
        """One page that needs no other file. Its plots need matplotlib."""
        from izplugins.experiments._report import write_html

        write_html(self, path)

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.strategies)} strategies, {len(self.runs)} runs>"

    def _score(self, name: str, runs: list[Run], borda: float | None) -> Score:
        able = {run.strategy for run in self.runs if self.is_solved(run)}
        common = {
            id(run)
            for contest in self._contests.values()
            if all(name in contest and self.is_solved(contest[name]) for name in able)
            for run in contest.values()
        }
        fails = [run.fails for run in runs if id(run) in common and self.is_solved(run)]
        return Score(
            strategy=name,
            runs=len(runs),
            solved=sum(map(self.is_solved, runs)),
            wrong=sum(map(self.is_wrong, runs)),
            par2=fmean(map(self.par2, runs)) if runs else 0.0,
            fails=None if not fails or None in fails else sum(count or 0 for count in fails),
            borda=borda,
        )

    def _sign(self, run: Run) -> int:
        return self._signs.get(run.instance_hash, 0)

    def _cost(self, run: Run) -> int:
        return self._sign(run) * (run.objective or 0)

    def _points(self, run: Run, other: Run) -> float:
        """The MiniZinc Challenge's complete scoring (Stuckey and others, 2014)."""
        ours, theirs = self._standing(run), self._standing(other)
        if ours != theirs or not ours[0]:
            return float(ours > theirs)
        mine, others = (min(self.par2(one), one.time_limit) for one in (run, other))
        return others / (mine + others) if mine + others else 0.5

    def _standing(self, run: Run) -> tuple[int, int]:
        if self.is_solved(run):
            return 2, 0
        objective = _objective_in_time(run)
        if objective is not None and _has_solution(run) and not self.is_wrong(run):
            return 1, -self._sign(run) * objective
        return 0, 0

    def _find_contradictions(self, runs: list[Run]) -> None:
        for run in runs:
            if run.check == "failed":
                self._wrong.add(id(run))
                self.contradictions.append(
                    f"{run.instance}: {_who(run)} gave a wrong solution: {run.message}"
                )
        witnesses = [run for run in runs if _has_solution(run) and run.check != "failed"]
        witnesses.sort(key=lambda run: (run.check != "passed", self._cost(run)))
        for run in runs:
            witness = next((one for one in witnesses if self._refutes(one, run)), None)
            if witness is not None:
                if witness.check == "passed":
                    self._wrong.add(id(run))
                claim = "there is no solution"
                if run.status == "optimal":
                    claim = f"{run.objective} is optimal"
                found = "one" if witness.objective is None else witness.objective
                self.contradictions.append(
                    f"{run.instance}: {_who(run)} says that {claim}, but {_who(witness)} found "
                    f"{found} ({'checked' if witness.check == 'passed' else 'not checked'})"
                )

    def _refutes(self, witness: Run, run: Run) -> bool:
        if run.status != "optimal" or None in (run.objective, witness.objective):
            return run.status == "unsatisfiable"
        if run.instance_hash not in self._signs:
            return witness.status == "optimal" and witness.objective != run.objective
        return self._cost(witness) < self._cost(run)


def _has_solution(run: Run) -> bool:
    return run.status in ("optimal", "satisfied")


def _objective_in_time(run: Run) -> int | None:
    deadline = run.time_limit + _SECONDS_TO_REPORT
    if run.seconds <= deadline:
        return run.objective
    return next((value for at, value in reversed(run.objectives) if at <= deadline), None)


def _who(run: Run) -> str:
    return f"{run.strategy} with seed {run.seed}"


def _interval(sample: list[float]) -> tuple[float | None, float | None]:
    if len(sample) < 2:
        return None, None
    source = random.Random(0)
    means = sorted(fmean(source.choices(sample, k=len(sample))) for _ in range(_RESAMPLES))
    return means[_RESAMPLES // 40], means[-1 - _RESAMPLES // 40]
