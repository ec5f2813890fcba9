"""What all the runs of one sweep have in common."""

import shlex
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.planning.code.sources import file_digest
from benchmark.store.results import Result
from datamodules.finding import Locator


@dataclass(frozen=True)
class Job:
    """How and where a sweep runs. None of it changes what a cell computes."""

    out: Path
    locator: Locator
    executor: str = "local"
    executor_options: dict[str, Any] = field(default_factory=dict)
    jobs: int | None = None  # runs side by side; by default 1 here, and no limit on a cluster
    threads: int | None = None  # for each process; by default its share of the cores
    timeout: float | None = None  # seconds for one run
    force: bool = False  # run again what was done before this sweep began
    machine: str | None = None  # the label of its runs' machine
    command: str = field(
        default_factory=lambda: shlex.join([Path(sys.argv[0]).name, *sys.argv[1:]])
    )
    folder: Path = field(default_factory=Path.cwd)  # where it was given
    started: float = field(default_factory=time.time)

    @property
    def placement(self) -> str:
        """The executor and what it is asked for, which stand in for a cluster's device name."""
        asked = (f"{key}={value}" for key, value in sorted(self.executor_options.items()))
        return " ".join([self.executor, *asked])

    def reuses(self, result: Result) -> bool:
        """Whether a stored result stands, so that its cell need not be run."""
        # A failure since this sweep began is another sweep's attempt, and is not repeated. Under
        # Slurm it may be this job's own, from being pre-empted.
        if result.finished > self.started:
            return result.status == "done" or self.executor != "slurm"
        return result.status == "done" and not self.force and not edited_since(result)


def edited_since(result: Result) -> list[str]:
    """The files that a run loaded after it had been planned, and that are different now."""
    return [path for path, was in result.loaded_late.items() if file_digest(Path(path)) != was]
