"""A bench's runs: found among the shipped and the stored ones, or else made in other processes, round by round.

The kernel itself runs nothing. So it stays free, and even a run of hours can be stopped.
"""

import os
import threading
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing, suppress
from typing import Any

import loky
import pandas as pd

from delib.core.processes import ONE_THREAD, Failure, serve
from delib.experiments import shipped, work
from delib.experiments.experiment import Finished, Plan
from delib.experiments.series import Series
from delib.experiments.store import Store
from delib.workbook import time_estimates
from delib.workbook.experiment import Experiment, Runner
from delib.workbook.run_sources import usual_store

_IDLE_SECONDS = 900  # workers wait this long for the next Run, since starting one takes seconds
_GRACE_SECONDS = 0.7  # after Stop, for the runs that are under way
_COMMON = ("runs", "seed", "max_evals")
_NO_RUNS = pd.DataFrame(columns=["algorithm", "problem", "dim", "run", "nfev"], dtype=object)


class Stopped(Exception):
    """The reader has pressed Stop, or has asked for something else."""


class Workers:
    """The processes that all benches share. The notebook's cells have their own, so Stop cannot harm those."""

    def __init__(self) -> None:
        self.count, self._lock = time_estimates.cores(None), threading.Lock()
        self._executor: Any = None

    def submit(self, *call: Any) -> Future[Any]:
        with self._lock:
            self._executor = self._executor or loky.ProcessPoolExecutor(
                self.count, timeout=_IDLE_SECONDS, initializer=serve, initargs=(os.getpid(),), env=ONE_THREAD
            )
            future: Future[Any] = self._executor.submit(*call)
            return future

    def kill(self) -> None:
        with self._lock:
            if self._executor:
                self._executor.shutdown(wait=False, kill_workers=True)
            self._executor = None


workers = Workers()


class Rounds:
    """The runs of one experiment under any settings. Round k is run k of every algorithm on every problem."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._finished: dict[bool, Finished] = defaultdict(dict)  # without and with traces
        self._seconds: dict[str, float] = {}  # that a run of a series takes, by its key

    def _call(
        self, values: dict[str, Any], runs: int, supply: Callable[[Plan], pd.DataFrame]
    ) -> pd.DataFrame:
        settings = {name: value for name, value in values.items() if name not in _COMMON}
        return self._experiment.function(
            Runner(runs, values["seed"], values["max_evals"], False, supply), **settings
        )

    def plans(self, values: dict[str, Any]) -> list[Plan]:
        """What the experiment will ask for. Whatever is shipped or stored of it is fetched."""
        plans: list[Plan] = []

        def note(plan: Plan) -> pd.DataFrame:
            plans.append(plan)
            return _NO_RUNS.copy()

        with suppress(KeyError):  # it may go on to use a column that only real runs have
            self._call(values, values["runs"], note)
        if not plans:
            raise ValueError("These settings leave nothing to run. Choose a function and an algorithm.")
        with closing(Store(usual_store())) as store:
            for plan in plans:
                finished = self._finished[plan.trace]
                for series in plan.missing(finished):
                    known = store.load(series, plan.trace) | shipped.load(series, plan.trace)[0]
                    finished[series.key] = known | finished.get(series.key, {})
        return plans

    def table(self, values: dict[str, Any], rounds: int) -> pd.DataFrame:
        """The experiment's result after so many rounds."""
        return self._call(values, rounds, lambda plan: plan.table(self._finished[plan.trace]))

    def missing(self, plans: list[Plan]) -> list[list[tuple[Series, int, bool]]]:
        """For each round, the runs that it still lacks: a series, a seed, and whether to trace it."""
        rounds: dict[int, dict[Any, tuple[Series, int, bool]]] = defaultdict(dict)
        for plan in plans:
            for _, series, seeds in plan.items:
                done = self._finished[plan.trace].get(series.key, {})
                for k, seed in enumerate(seeds):
                    rounds[k] |= {} if seed in done else {(series.key, seed): (series, seed, plan.trace)}
        return [list(lacking.values()) for lacking in rounds.values()]

    def finished(self, plans: list[Plan]) -> int:
        """How many rounds come before the first that lacks a run."""
        rounds = self.missing(plans)
        return next((k for k, todo in enumerate(rounds) if todo), len(rounds))

    def seconds(self, plans: list[Plan], stop: threading.Event | None = None) -> float:
        """How long the missing runs will take. Given a way to ``stop``, it first has a worker time the unknown."""
        todo = [series for lacking in self.missing(plans) for series, _, _ in lacking]
        untimed = list({s.key: s for s in todo if s.key not in self._seconds}.values())
        if stop and untimed:
            shares = [
                untimed[k :: workers.count] for k in range(workers.count)
            ]  # this also wakes every worker
            timings = [
                workers.submit(time_estimates.seconds_of_parcels, [*map(work.pack, s)]) for s in shares
            ]
            while wait(timings, 0.1).not_done:
                if stop.is_set():
                    raise Stopped
            with suppress(Exception):  # a run that fails will say so when it is made in earnest
                for share, timing in zip(shares, timings, strict=True):
                    self._seconds = (
                        dict(zip((s.key for s in share), timing.result(), strict=True)) | self._seconds
                    )
        return (
            sum(self._seconds.get(s.key) or time_estimates.guessed_seconds(s) for s in todo) / workers.count
        )

    def make(
        self, todo: list[tuple[Series, int, bool]], stop: threading.Event, tick: Callable[[], None]
    ) -> None:
        """Make these runs, and store each as it finishes."""
        todo = sorted(todo, key=lambda run: -self._seconds.get(run[0].key, 0))  # the long ones first
        flying: dict[Future[Any], tuple[Series, int, bool]] = {}
        with closing(Store(usual_store())) as store:
            try:
                while (todo or flying) and not stop.is_set():
                    while todo and len(flying) < 2 * workers.count:
                        series, seed, trace = run = todo.pop(0)
                        flying[workers.submit(work.run_parcel, work.pack(series), [seed], trace)] = run
                    for future in wait(flying, 0.1, FIRST_COMPLETED).done:
                        self._keep(store, future, *flying.pop(future))
                        tick()
            except (BrokenExecutor, CancelledError):
                workers.kill()
                raise RuntimeError(
                    "A worker process died, perhaps for lack of memory. Run goes on."
                ) from None
            finally:
                done, late = wait(flying, _GRACE_SECONDS)
                if late:
                    workers.kill()
                for future in done:
                    with suppress(Exception):
                        self._keep(store, future, *flying[future])
        if stop.is_set():
            raise Stopped

    def _keep(self, store: Store, future: Future[Any], series: Series, seed: int, trace: bool) -> None:
        if isinstance(result := future.result(), Failure):
            result.raise_again()
        (outcome,) = result
        self._finished[trace].setdefault(series.key, {})[seed] = outcome
        self._seconds[series.key] = outcome.seconds
        store.save([(series, seed, outcome)], trace)
