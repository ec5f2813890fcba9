"""What the command line or the Python API was asked to run, and where."""

import logging
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from benchmark.planning.experiment import Experiment, Selection, load_experiment
from benchmark.store.cell import Cell
from benchmark.sweep.gpus import usable_gpus
from benchmark.sweep.job import Job
from benchmark.sweep.processes import start_fork_server
from datamodules.finding import Locator

if TYPE_CHECKING:
    from benchmark.planning.planner import Planner, WhenMissing

log = logging.getLogger(__name__)

Accelerator = Literal["auto", "cpu", "gpu"]
Executor = Literal["local", "ray", "slurm"]


@dataclass
class Request:
    """An experiment, what overrides it, and how to execute it. The names are those of the flags."""

    experiment: str | None
    selection: Selection
    accelerator: Accelerator = "auto"
    out: Path | None = None
    data_dir: Path | None = None
    offline: bool = False
    executor: Executor = "local"
    executor_options: dict[str, Any] = field(default_factory=dict)
    jobs: int | None = None
    threads: int | None = None
    timeout: float | None = None
    simulate_missing: bool = False
    dry_run: bool = False
    debug: bool = False
    force: bool = False
    default_parent: str = "results"

    @cached_property
    def planner(self) -> "Planner":
        """The first use loads torch, after all that can be checked without it."""
        loaded = load_experiment(self.experiment) if self.experiment else Experiment()
        if self.executor == "local" and not (self.dry_run or self.debug):
            start_fork_server()  # it loads torch while this process does

        from benchmark.planning.planner import Planner

        missing: WhenMissing = "list" if self.dry_run else "fail"
        return Planner(
            loaded,
            self.selection,
            Locator.from_environment(self.data_dir, self.offline or self.dry_run),
            self._accelerator(),
            "simulate" if self.simulate_missing else missing,
        )

    @cached_property
    def cells(self) -> list[Cell]:
        """The plan."""
        return self.planner.cells()

    @property
    def name(self) -> str:
        """The experiment's as given, so that a former name keeps its folder; or the data's."""
        return Path(self.experiment).stem if self.experiment else self.cells[0].data_name

    @cached_property
    def job(self) -> Job:
        """How the cells are to be executed."""
        out = Path(self.out or Path(self.default_parent, self.name)).expanduser().resolve()
        jobs = self.jobs
        if self.planner.experiment.exclusive and self.executor == "local":
            if jobs not in (None, 1):
                log.warning("%s measures speed, so its cells run one at a time.", self.name)
            jobs = 1
        how = (self.executor, self.executor_options, jobs, self.threads, self.timeout)
        return Job(out, self.planner.locator, *how, force=self.force)

    def _accelerator(self) -> Literal["cpu", "gpu"]:
        if self.accelerator != "auto":
            return self.accelerator
        names, problem = usable_gpus()
        if problem:
            log.warning("%s\nGoing on with %s.", problem, "the other GPUs" if names else "the CPU")
        return "gpu" if names else "cpu"
