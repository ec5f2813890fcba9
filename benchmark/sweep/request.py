"""What the command line or the Python API was asked to run, and where."""

import logging
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from benchmark.planning.experiment import Experiment, Selection, load_experiment, shipped
from benchmark.planning.repeating import experiment_of, stored_run, warn_of_differences
from benchmark.store.cell import Cell, Timing
from benchmark.store.results import Result
from benchmark.sweep.gpus import usable_gpus
from benchmark.sweep.job import Job
from benchmark.sweep.processes import start_fork_server
from datamodules.errors import InputError, refuse_windows
from datamodules.finding import Locator

if TYPE_CHECKING:
    from benchmark.planning.planner import Planner, WhenMissing

log = logging.getLogger(__name__)

Accelerator = Literal["auto", "cpu", "gpu"]
Executor = Literal["local", "ray", "slurm"]
Kind = Literal["run", "speed", "tune"]
PARENTS = {"run": "results", "speed": "speed", "tune": "tuning"}  # of the default --out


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
    machine: str | None = None
    kind: Kind = "run"  # the command

    def __post_init__(self) -> None:
        refuse_windows()
        if self.machine is not None and not (self.machine.strip() and self.machine.isprintable()):
            raise InputError(f"--machine {self.machine!r}: expected some printable text.")

    @cached_property
    def repeated(self) -> Result | None:
        """The run whose folder was named in place of an experiment."""
        return None if self.experiment in shipped() else stored_run(self.experiment)

    @cached_property
    def planner(self) -> "Planner":
        """The first use loads torch, after all that can be checked without it."""
        if self.repeated:
            loaded = experiment_of(self.repeated.cell)
        else:
            loaded = load_experiment(self.experiment) if self.experiment else Experiment()
        if self.kind == "speed":  # one seed is enough, and nothing is scored
            unscored = {"seeds": loaded.seeds[:1], "published": [], "ensemble": []}
            loaded = loaded.model_copy(update=unscored | {"exclusive": True})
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
        cells = self.planner.cells()
        if self.repeated and len(cells) == 1:
            warn_of_differences(self.repeated.cell, cells[0])
        if self.kind != "speed":
            return cells
        timing = Timing(machine=self.machine, threads=self.threads, torch=version("torch"))
        return [_timed(cell, timing) for cell in cells]

    @property
    def plan_name(self) -> str:
        """A folder may hold an experiment's runs and its timings, each with a plan of its own."""
        if self.repeated:
            return "repeat"
        return f"{self.name}-speed" if self.kind == "speed" else self.name

    @property
    def name(self) -> str:
        """The experiment's as given, so that a former name keeps its folder; or the data's."""
        is_named = self.experiment and not self.repeated
        return Path(str(self.experiment)).stem if is_named else self.cells[0].data_name

    @cached_property
    def job(self) -> Job:
        """How the cells are to be executed."""
        beside = Path(str(self.experiment), "..") if self.repeated and self.kind == "run" else None
        out = Path(self.out or beside or Path(PARENTS[self.kind], self.name)).expanduser().resolve()
        jobs = self.jobs
        if self.planner.experiment.exclusive and self.executor == "local":
            if jobs not in (None, 1):
                log.warning("%s measures speed, so its cells run one at a time.", self.name)
            jobs = 1
        how = (self.executor, self.executor_options, jobs, self.threads, self.timeout)
        force = self.force or self.repeated is not None
        return Job(out, self.planner.locator, *how, force=force, machine=self.machine)

    def _accelerator(self) -> Literal["cpu", "gpu"]:
        if self.accelerator != "auto":
            return self.accelerator
        if self.repeated and self.repeated.cell.settings.accelerator == "cpu":
            return "cpu"
        names, problem = usable_gpus()
        if problem:
            log.warning("%s\nGoing on with %s.", problem, "the other GPUs" if names else "the CPU")
        return "gpu" if names else "cpu"


def _timed(cell: Cell, timing: Timing) -> Cell:
    """Its row always shows the batch size."""
    chosen = cell.settings.options.only(*cell.chosen, "data.batch_size")
    return cell.model_copy(update={"timing": timing, "chosen": chosen})
