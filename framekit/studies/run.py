"""Running a study: only what its folder does not already hold."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from framekit._data import number
from framekit._output import folder_for_output
from framekit._results import announces, presenter
from framekit.engine import worker
from framekit.errors import InputError
from framekit.studies.cases import Case, Cases, software
from framekit.studies.definition import Ida, Study, read_study
from framekit.studies.result import StudyResult
from framekit.studies.runners import Runner, dask_runner, local_runner
from framekit.studies.store import Store, open_store, sole_run

_UNCONVERGED_IN_A_ROW = 3  # after which an IDA gives a record up


class _Run:
    def __init__(
        self,
        store: Store,
        runner: Runner,
        time_limit_s: float,
        progress: Callable[[str, float], None] | None,
    ) -> None:
        self._store, self._runner, self._limit, self._progress = (
            store,
            runner,
            time_limit_s,
            progress,
        )
        self.computed = 0

    def status(self, case: Case) -> str | None:
        return self._store.status(case.key, self._limit)

    def complete(self, cases: Iterable[Case], count: int, stage: str) -> None:
        """`cases` is gone through twice, so that a long study is never held in memory."""
        self._store.list_cases((case.key, case.labels) for case in cases)
        done, flying = 0, set[str]()

        def missing() -> Iterator[Case]:
            nonlocal done
            for case in cases:
                if (key := case.key) in flying or self._store.status(key, self._limit):
                    done += 1
                else:
                    flying.add(key)
                    yield case

        for case, outcome in self._runner.outcomes(missing()):
            self._store.add(key := case.key, software(), self._limit, outcome)
            flying.discard(key)
            done, self.computed = done + 1, self.computed + 1
            if self._progress:
                self._progress(stage, done / count)
        if self._progress:
            self._progress(stage, 1.0)

    def trace(self, series: list[Case], ida: Ida) -> None:
        """Round by round, so that the runs are the same however many workers share them."""
        stood, fell, stuck = [0.0] * len(series), dict[int, float](), [0] * len(series)
        rising = list(range(len(series)))
        for level in range(1, int(ida.max_g / ida.step_g + 1e-9) + 1):
            if not rising:
                break
            statuses = self._round(
                dict.fromkeys(rising, level * ida.step_g),
                series,
                f"IDA at {level * ida.step_g:.3g} g",
                stood,
                fell,
            )
            for k, status in statuses.items():
                stuck[k] = (
                    0
                    if status == "completed"
                    else stuck[k] + (1 if status == "not_converged" else _UNCONVERGED_IN_A_ROW)
                )
            rising = [k for k in rising if stuck[k] < _UNCONVERGED_IN_A_ROW]
        closing = [k for k in sorted(fell) if fell[k] - stood[k] < 1.5 * ida.step_g]
        for turn in range(1, ida.bisections + 1):
            statuses = self._round(
                {k: (stood[k] + fell[k]) / 2 for k in closing},
                series,
                f"Closing in on collapse, {turn}",
                stood,
                fell,
            )
            closing = [k for k in closing if statuses[k] in ("completed", "collapsed")]

    def _round(
        self,
        levels: dict[int, float],
        series: list[Case],
        stage: str,
        stood: list[float],
        fell: dict[int, float],
    ) -> dict[int, str | None]:
        cases = {k: series[k].at_intensity(level) for k, level in levels.items()}
        self.complete(cases.values(), len(cases), stage)
        statuses = {k: self.status(case) for k, case in cases.items()}
        for k, status in statuses.items():
            if status == "completed":
                stood[k] = levels[k]
            elif status == "collapsed":
                fell[k] = levels[k]
        return statuses


@announces
def run_study(
    study: Study | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Callable[[str, float], None] | None = None,
) -> StudyResult:
    """Run a Study, a study file or a built-in study, and write results.csv and plots to `out`.

    `workers` defaults to the number of processors. `scheduler` is a Dask address or client.
    """
    definition, beside = (study, Path()) if isinstance(study, Study) else read_study(study)
    try:
        cases = Cases(definition, beside)
    except InputError as error:
        raise InputError(f"{'Study' if isinstance(study, Study) else study}: {error}") from None
    count = worker.processors() if workers is None else int(number("workers", workers, 1, 1024))
    limit, folder = definition.time_limit_s, folder_for_output(out)
    runner_in = local_runner(count, limit) if scheduler is None else dask_runner(scheduler, limit)
    with sole_run(folder), runner_in as runner:
        with open_store(folder, create=True) as store:
            store.begin(definition.model_dump(mode="json", fallback=str))
            run = _Run(store, runner, limit, progress)
            if definition.ida is None:
                run.complete(cases, cases.count, "Cases")
            else:
                run.trace(list(cases), definition.ida)
        result = StudyResult(folder, run.computed)
        presenter("study_files.write")(result)
    return result
