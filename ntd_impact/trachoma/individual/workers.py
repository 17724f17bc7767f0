"""Share an experiment's runs among threads, or a Dask cluster. The result never depends on how."""

import os
import pkgutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ntd_impact.errors import InputError
from ntd_impact.parallel import in_order
from ntd_impact.trachoma.individual.experiment import Experiment, Runs
from ntd_impact.trachoma.ranges import within
from ntd_impact.version import __version__

MOST_RUNS, MOST_WORKERS = 20_000, 256
MOST_VALUES = 250_000_000  # of the surveys held at once: 1 GB
TRIES = 60  # runs simulated for each one to be kept, before giving up
_BATCH_PEOPLE = 25_000  # a batch takes some hundredths of a second, so Ctrl-C need not wait

Progress = Callable[[str, int, int], None]  # a task, how much is done, and of how much


def require_runs(runs: int, experiment: Experiment) -> None:
    within("The number of runs", runs, 1, min(MOST_RUNS, MOST_VALUES // int(np.prod(experiment.shape))))


@dataclass
class Workers:
    executor: Executor
    ahead: int  # batches that are under way at once
    progress: Progress

    def batches(self, experiment: Experiment, numbers: Sequence[int]) -> Iterator[Runs]:
        """In the order of `numbers`."""
        size = max(1, _BATCH_PEOPLE // experiment.parameters.population)
        parts = (numbers[start : start + size] for start in range(0, len(numbers), size))
        return in_order((self.executor.submit(experiment.run, part) for part in parts), self.ahead)

    def collect(
        self, task: str, experiment: Experiment, numbers: Sequence[int], wanted: int | None = None
    ) -> Runs:
        """The first `wanted` of these runs that are kept, or fewer if they run out."""
        wanted, done = len(numbers) if wanted is None else wanted, 0
        runs = Runs(
            np.empty(wanted, np.intp), np.empty(wanted), np.empty((wanted, *experiment.shape), np.float32)
        )
        for batch in self.batches(experiment, numbers):
            taken = min(len(batch.numbers), wanted - done)
            new = slice(done, done + taken)
            runs.numbers[new], runs.betas[new] = batch.numbers[:taken], batch.betas[:taken]
            runs.surveys[new] = batch.surveys[:taken]
            done += taken
            self.progress(task, done, wanted)
            if done == wanted:
                break
        return Runs(runs.numbers[:done], runs.betas[:done], runs.surveys[:done])

    def kept(self, task: str, experiment: Experiment, runs: int) -> Runs:
        require_runs(runs, experiment)
        tries = TRIES * max(runs, 20)
        found = self.collect(task, experiment, range(tries), runs)
        if len(found.numbers) < runs:
            raise InputError(
                f"{task}: only {len(found.numbers):,} of {tries:,} runs meet its conditions on TF. With "
                "these parameters, use --beta in place of the setting."
            )
        return found


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _require_this_version(client: Any, scheduler: str) -> None:
    """The scheduler unpickles each task, so it needs the package as the workers do."""
    # A function of the standard library, as they may have none of ours.
    question = (pkgutil.resolve_name, "ntd_impact:__version__")
    answers = {f"worker {name}": found for name, found in client.run(*question, on_error="return").items()}
    try:
        answers["scheduler"] = client.run_on_scheduler(*question)
    except (ImportError, AttributeError) as error:
        answers["scheduler"] = error
    for who, found in answers.items():
        if found != __version__:
            fault = f"has ntd-impact {found}" if isinstance(found, str) else "cannot load ntd-impact"
            raise InputError(
                f"In the Dask cluster at {scheduler}, the {who} {fault}. Install ntd-impact {__version__} on "
                "the scheduler and every worker, and restart them."
            )


@contextmanager
def started(
    count: int | None = None, scheduler: str | None = None, progress: Progress = lambda *_: None
) -> Iterator[Workers]:
    """Threads will do, as the engine runs without Python's lock."""
    count = _cores() if count is None else int(within("The number of workers", count, 1, MOST_WORKERS))
    with ExitStack() as stack:
        if scheduler is None:
            yield Workers(stack.enter_context(ThreadPoolExecutor(count)), 3 * count, progress)
            return
        try:
            from distributed import Client

            client = stack.enter_context(Client(scheduler, timeout=10))
            client.wait_for_workers(1, timeout=10)
        except ImportError as error:
            raise InputError(
                "--scheduler needs Dask. Install ntd-impact with its 'cluster' extra."
            ) from error
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler with workers answers at {scheduler}. Check the address."
            ) from error
        _require_this_version(client, scheduler)
        yield Workers(client.get_executor(pure=False), 4 * sum(client.nthreads().values()), progress)
