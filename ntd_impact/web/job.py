"""Long work that runs in the background, while one view of its tab shows how far it is."""

import sys
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ntd_impact.errors import InputError
from ntd_impact.outputs.remedies import disk_is_full


class Progress(NamedTuple):
    step: str = "Starting"
    share: float | None = None  # of the whole work, or else of the step; None if that is not known


Report = Callable[[Progress], None]


def failure(error: Exception, where: str) -> tuple[int, str]:
    """An HTTP status and one message, and never a traceback."""
    if isinstance(error, InputError):
        return 400, str(error)
    if isinstance(error, OSError) and disk_is_full(error):
        return 507, "The disk that holds temporary files is full. Free some space, and try again."
    message = "Something went wrong inside ntd-impact. Your files are still there."
    print(f"{message} {type(error).__name__} at {where}", file=sys.stderr)
    return 500, message


class Job:
    def __init__(self, title: str, view: str, work: Callable[[Report], Sequence[str]]) -> None:
        """`work` holds its workspace's lock only to hand over its result. It returns what went wrong."""
        self.title, self.view, self.progress = title, view, Progress()
        self.faults: Sequence[str] = ()
        # As a daemon, it does not keep the command from stopping.
        self.thread = threading.Thread(target=self._run, args=[work], daemon=True)
        self.thread.start()

    @property
    def running(self) -> bool:
        return self.thread.is_alive()

    def _report(self, progress: Progress) -> None:
        self.progress = progress

    def _run(self, work: Callable[[Report], Sequence[str]]) -> None:
        try:
            self.faults = work(self._report)
        except Exception as error:
            self.faults = [failure(error, self.title)[1]]
