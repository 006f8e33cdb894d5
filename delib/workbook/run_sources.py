"""Where a notebook's runs come from: the shipped results, the user's cache, or new work."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import pandas as pd

from delib.core.paths import cache_folder
from delib.experiments import shipped
from delib.experiments.experiment import Finished, Plan, complete
from delib.experiments.series import Series, key_of
from delib.workbook import time_estimates
from delib.workbook.run_progress import SMALLER, RunProgress, tell, warn


def usual_store() -> Path:
    """Where the notebooks, their benches and ``delib check`` keep their runs, so that each finds the others'."""
    return cache_folder() / "runs.sqlite"


class RunSources:
    """Completes a notebook's plans, and remembers each series that it has handed out."""

    def __init__(self, name: str, fresh: bool, jobs: int | None, scheduler: str | None) -> None:
        self.name, self.fresh, self.jobs, self.scheduler = name, fresh, jobs, scheduler
        # A fresh study has a store of its own until it ends, so that it too can be resumed.
        self.store = cache_folder() / f"fresh-{name}.sqlite" if fresh else usual_store()
        self._has_explained = False
        self._used: dict[tuple[str, bool], shipped.Contribution] = {}
        self._shipped: dict[tuple[str, int], dict[str, str]] = {}

    def table(self, plan: Plan) -> pd.DataFrame:
        finished: Finished = {}
        for _, series, seeds in plan.items if not self.fresh else ():
            finished[series.key], origins = shipped.load(series, plan.trace)
            self._shipped |= {(series.key, seed): origins[seed] for seed in seeds if seed in origins}
        self._explain_stale(plan.missing(finished))
        with closing(RunProgress(self.jobs, self.scheduler is not None, self._effort)) as progress:
            complete(
                plan,
                finished,
                jobs=self.jobs,
                scheduler=self.scheduler,
                store=self.store,
                progress=False,
                observer=progress,
            )
        for _, series, seeds in plan.items:
            before = self._used.get((series.key, plan.trace))
            runs = (before.runs if before else {}) | {seed: finished[series.key][seed] for seed in seeds}
            origin = self._shipped.get((series.key, list(runs)[-1])) or shipped.origin_here()
            self._used[series.key, plan.trace] = shipped.Contribution(series, runs, plan.trace, origin)
        tell(effort=self._effort)
        return plan.table(finished)

    def _explain_stale(self, missing: Iterable[Series]) -> None:
        """If a shipped series is of other code, say so before anything is computed, and say what that costs."""
        folder = shipped.FOLDER / self.name
        if (
            self.fresh
            or self._has_explained
            or not (bundles := [b for b in shipped.bundles() if b.folder == folder])
        ):
            return
        codes = {key_of(entry["recipe"], []): entry["code"] for entry in bundles[0].entries}
        for series in missing:
            if (then := codes.get(key_of(series.recipe, []), series.code)) != series.code:
                which = series.algorithm.name if then[0] != series.code[0] else series.problem.name
                work = time_estimates.shipped_effort(self.name, None, None)[1]
                wait = time_estimates.in_words(time_estimates.rough_seconds(work, self.jobs))
                warn(
                    f"Some runs that come with delib cannot be used: the code behind {which} is not the code that made "
                    "them. A file in delib/ has been edited, or a package that it borrows has another version. "
                    f"They will be made anew, which for this notebook may take very roughly {wait}. {SMALLER}"
                )
                self._has_explained = True
                return

    @property
    def _effort(self) -> float:
        spent = (
            (sum(run.nfev for run in part.runs.values()), part.series.problem.dim)
            for part in self._used.values()
        )
        return float(sum(time_estimates.effort(*pair) for pair in spent))

    def account(self) -> str:
        """A sentence on how many runs there were, and who made them."""
        spent = {
            (key, seed): run.nfev for (key, _), part in self._used.items() for seed, run in part.runs.items()
        }
        if not spent:
            return ""
        origins = [self._shipped[run] for run in spent if run in self._shipped]
        commit, processor, numba, scipy = (
            " or ".join(dict.fromkeys(origin[fact] for origin in origins))
            for fact in ("commit", "processor", "numba", "scipy")
        )
        made = f"made at commit {commit} on {processor}, with numba {numba} and SciPy {scipy}"
        makers = {
            f"come with delib (`data/results`; {made})": len(origins),
            "were computed on this machine": len(spent) - len(origins),
        }
        sources = "; ".join(
            f"{'all' if count == len(spent) else f'{count:,}'} {how}"
            for how, count in makers.items()
            if count
        )
        return f"This rests on {len(spent):,} runs and {sum(spent.values()):,} evaluations: {sources}."

    def publish(self, folder: Path) -> None:
        """Ship the runs of the library's own algorithms and problems, unless that is what the folder has."""
        parts = [part for part in self._used.values() if part.series.built_in]
        if not parts:
            return
        wanted = [(part.series.recipe, part.series.code, len(part.runs), part.traced) for part in parts]
        there = shipped.Bundle(folder).entries if (folder / "manifest.json").exists() else []
        if self.fresh or wanted != [(e["recipe"], e["code"], e["runs"], e["traced"]) for e in there]:
            shipped.write(folder, parts)

    def close(self) -> None:
        if self.fresh:
            self.store.unlink(missing_ok=True)
