"""The trachoma forecast, in a process of its own.

A thread could not be stopped while Numba compiles, and the server would have to wait for it to end.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from multiprocessing.connection import wait
from typing import NamedTuple

from ntd_impact.constants import FORECAST_TARGET_YEAR
from ntd_impact.trachoma.individual.surveys import Survey
from ntd_impact.web.job import Job, Progress, Report, failure

RUNS: int | None = None  # for a district; None for as many as the command keeps
_LOOK_EVERY = 0.1  # seconds, to see whether it is still wanted
_DIED = "The forecast stopped early, perhaps for want of memory. Remove the surveys and drop them again."


class Finished(NamedTuple):
    """Plain data, so that the server need not load the engine."""

    start_year: int
    target_year: int
    header: list[str]
    overview: list[list[str]]  # a row for each district, which begins with its name
    html: str
    files: Mapping[str, bytes]


Send = Callable[[Progress | Finished | str], None]  # a text is a fault


class Forecasting:
    def __init__(self, surveys: Sequence[Survey], synthetic: bool) -> None:
        self.surveys, self.synthetic = surveys, synthetic
        self.finished: Finished | None = None
        self._unwanted = threading.Event()
        self.job = Job("Forecasting", "trachoma", self._watch)

    def stop(self) -> None:
        self._unwanted.set()

    def _watch(self, report: Report) -> list[str]:
        report(Progress("Preparing the model, which takes longer the first time"))
        context = multiprocessing.get_context("spawn")  # to fork is unsafe beside threads
        receiver, sender = context.Pipe(duplex=False)
        asked = (sender.send, self.surveys, self.synthetic, RUNS)
        process = context.Process(target=_in_own_process, args=asked, daemon=True)
        with sender:
            process.start()
        try:
            while not (self.finished or self._unwanted.is_set()):
                match receiver.recv() if receiver.poll(_LOOK_EVERY) else None:
                    case Progress() as progress:
                        report(progress)
                    case Finished() as finished:
                        self.finished = finished
                    case str() as fault:
                        return [fault]
        except (EOFError, OSError):
            return [_DIED]
        finally:
            process.kill()
            process.join()
            receiver.close()
        return []


def _end_with_the_server() -> None:
    """Even if that was killed."""
    if server := multiprocessing.parent_process():
        wait([server.sentinel])
        os._exit(1)


def _in_own_process(send: Send, surveys: Sequence[Survey], synthetic: bool, runs: int | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        send(_forecast(send, surveys, synthetic, runs))
    except Exception as error:
        send(failure(error, "the forecast")[1])


def _forecast(send: Send, surveys: Sequence[Survey], synthetic: bool, runs: int | None) -> Finished:
    from ntd_impact.reports.pages import render
    from ntd_impact.reports.trachoma import advice, forecasts
    from ntd_impact.trachoma.individual.forecast import run_forecast
    from ntd_impact.trachoma.individual.question import Question

    start_year = date.today().year + 1
    # The page cannot be asked for a later target, so it moves on once it is too near.
    question = Question(start_year, max(FORECAST_TARGET_YEAR, start_year + 1), runs=runs or Question.runs)
    found = run_forecast(surveys, question, lambda task, done, total: send(Progress(task, done / total)))
    send(Progress("Drawing the charts"))
    return Finished(
        question.start_year,
        question.target_year,
        advice.header(question),
        advice.overview(found),
        render("trachoma/forecast_body.html", **forecasts.page_context(found, question)).decode(),
        forecasts.forecast_files(found, question, synthetic),
    )
