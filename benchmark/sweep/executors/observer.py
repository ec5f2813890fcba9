"""What an executor reports to."""

from typing import Protocol

from benchmark.store.cell import Cell
from benchmark.store.results import Result, Run, RunFolder
from benchmark.sweep.job import Job


class Observer(Protocol):
    """Told of each cell's end, and of its start where the executor can see that."""

    def started(self, cell: Cell, folder: RunFolder) -> None: ...

    def finished(self, run: Run) -> None: ...

    def tick(self) -> None:
        """Called often while cells run."""


def lost(cell: Cell, job: Job, error: BaseException) -> Run:
    """The failure of a cell whose worker never answered. Nothing is stored: it reads as missing."""
    name, reason = cell.run_id("unknown"), str(error).strip().splitlines()[-1:]
    result = Result(
        run=name,
        status="failed",
        error=f"{type(error).__name__}: {''.join(reason)}",
        cell=cell,
        device_name="unknown",
    )
    return Run(result, RunFolder(job.out / name))
