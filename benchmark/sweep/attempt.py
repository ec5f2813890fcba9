"""Supervising one attempt at a cell: its lock, its processes and its result."""

import shutil
import signal
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from multiprocessing.process import BaseProcess
from typing import Any

from filelock import FileLock, Timeout

from benchmark.planning.catalog import build_data, is_users_data_class
from benchmark.planning.code.snapshot import InstalledOnArrival
from benchmark.run import handoff
from benchmark.run.strategies import launches_its_own_processes
from benchmark.store.cell import Cell
from benchmark.store.results import Result, Run, RunFolder
from benchmark.sweep import processes
from benchmark.sweep.gpus import too_few_gpus, visibility_variables
from benchmark.sweep.hardware import Slot, device_name, host_facts, this_machine
from benchmark.sweep.job import Job
from benchmark.sweep.processes import Node
from benchmark.sweep.provenance import provenance
from benchmark.sweep.resume import discard_unusable
from datamodules.atomic import remove_leftovers, write_text
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.finding import OFFLINE, Locator

POLL_SECONDS = 0.05
LIBRARIES = ("imtsbench", "torch", "lightning", "torchmetrics", "numpy")


class Attempt:
    """Call `claim` until it succeeds, `start`, `poll` until it gives the run, and then `close`."""

    target = "benchmark.run.training:run"  # by name, since only the new process needs it loaded

    def __init__(self, cell: Cell, job: Job, node: Node | None = None) -> None:
        self.cell, self.job, self.node = cell, job, node or Node()
        self.device_name = device_name(cell.settings)
        self.folder = RunFolder(job.out / cell.run_id(self.device_name))
        self.lock = FileLock(job.out / ".locks" / f"{self.folder.path.name}-{self.node.rank}")
        self.provenance = provenance(cell, job)
        self.processes: list[BaseProcess] = []
        self.result: Result | None = None
        self.deadline = float("inf")
        self.threads: int | None = None  # of each process, once they have started

    def claim(self) -> bool:
        """Take the cell, unless another sweep is running it now."""
        try:
            self.lock.acquire(blocking=False)
        except Timeout:
            return False
        except OSError as error:
            self._conclude(f"cannot lock the run: {error}")
            return True
        if (found := self.folder.result()) and self.job.reuses(found):
            self.result = found
        return True

    def start(self, slot: Slot) -> None:
        """Start the processes, unless the cell turned out to be settled."""
        if self.result is not None:
            return
        try:
            self._launch(slot)
        except (OSError, EOFError, InputError) as error:
            self._conclude(f"could not start: {error}")

    def poll(self) -> Run | None:
        """The run, once it has ended."""
        if self.result is None:
            codes = [process.exitcode for process in self.processes]
            if failures := [code for code in codes if code]:
                self._conclude(_cause(min(failures), handoff.read_error(self.folder)))
            elif None not in codes:
                self._conclude(None)
            elif time.monotonic() > self.deadline:
                processes.show_stacks(self.processes, handoff.SHOW_STACK)
                self._conclude(f"timed out after {self.job.timeout:g} s")
        return None if self.result is None else Run(self.result, self.folder)

    def close(self) -> None:
        """Leave no process behind, and give up the cell."""
        self._kill()
        self.lock.release()

    def run_on(self, slot: Slot) -> Run:
        """All those steps in turn."""
        try:
            while not self.claim():
                time.sleep(POLL_SECONDS)
            self.start(slot)
            while (run := self.poll()) is None:
                time.sleep(POLL_SECONDS)
        finally:
            self.close()
        return run

    def _launch(self, slot: Slot) -> None:
        settings, folder = self.cell.settings, self.folder
        if settings.accelerator == "gpu" and len(slot.gpus) < settings.devices:
            raise InputError(too_few_gpus(settings.devices))
        data: DataModule | Locator = self.job.locator
        if not is_users_data_class(settings.data):  # whose code only the run's process may load
            data = build_data(settings.data, settings.data_options, self.job.locator)
            if data.fingerprint != self.cell.data_fingerprint:
                raise InputError(handoff.OTHER_DATA)
        folder.path.mkdir(parents=True, exist_ok=True)
        had_begun = folder.curve_file.exists()
        discard_unusable(folder, self.job)
        if not folder.last_checkpoint.exists():
            folder.shared_device.unlink(missing_ok=True)
            if had_begun:  # W&B cannot take a curve back, so the new one gets a new run
                folder.wandb_id.unlink(missing_ok=True)
                shutil.rmtree(folder.path / "wandb", ignore_errors=True)
        if self.node.rank == 0:
            remove_leftovers(folder.path)
            handoff.clear(folder)
            folder.result_file.unlink(missing_ok=True)
            write_text(folder.path / "settings.json", settings.model_dump_json(indent=1))
        share = max(len(slot.cores) // settings.devices, 1)
        self.threads = min(self.job.threads or share, share)
        environment = {
            "OMP_NUM_THREADS": str(self.threads),
            **dict.fromkeys(visibility_variables(), ",".join(slot.gpus)),
            "MASTER_ADDR": self.node.address,
            "MASTER_PORT": str(self.node.port or processes.free_port()),
            OFFLINE: str(int(self.job.locator.offline)),
            "NODE_RANK": str(self.node.rank),
        }
        arguments = (InstalledOnArrival(self.cell.snapshot), self.cell, data, folder)
        # LOCAL_RANK tells Lightning that the processes exist, so it does not run our command again.
        ranks = [{"LOCAL_RANK": str(rank)} for rank in range(settings.devices)]
        for rank in [{}] if launches_its_own_processes(settings) else ranks:
            self.processes.append(
                processes.start(self.target, arguments, environment | rank, slot, folder.log)
            )
        self.deadline = time.monotonic() + (self.job.timeout or float("inf"))

    def _conclude(self, error: str | None) -> None:
        self._kill()
        if self.node.rank > 0:  # the record is node 0's to keep
            self.result = self._result(error)
            return
        try:
            measured = {} if error else handoff.read_measured(self.folder).model_dump()
            self.result = self._result(error, **measured)
            self.folder.write_result(self.result)
        except (OSError, ValueError) as problem:
            self.result = self._result(error or f"the result could not be stored: {problem}")
            with suppress(OSError):
                self.folder.write_result(self.result)
        if self.result.status == "done":
            handoff.clear(self.folder)
            self.folder.last_checkpoint.unlink(missing_ok=True)
            self.folder.validated.unlink(missing_ok=True)

    def _result(self, error: str | None, **measured: Any) -> Result:
        measured.setdefault("threads", self.threads)  # so that a failure has its machine too
        return Result(
            run=self.folder.path.name,
            status="failed" if error else "done",
            error=error,
            out_of_memory=bool(error) and handoff.was_too_large(self.folder),
            cell=self.cell,
            device_name=self.device_name,
            machine_label=self.job.machine,
            origin="speed" if self.cell.timing else "run",
            shared_device=self.folder.shared_device.exists(),
            **host_facts(self.cell.settings),
            placement=self.job.placement,
            libraries=_library_versions(),
            **self.provenance,
            **measured,
        )

    def _kill(self) -> None:
        while self.processes:
            processes.kill(self.processes.pop())


def run_alone(cell: Cell, job: Job, cores: int, node: Node | None = None) -> Run:
    """Run one cell to its end on what a cluster's scheduler has given this process."""
    machine = this_machine(use_gpus=cell.settings.accelerator == "gpu")
    return Attempt(cell, job, node).run_on(machine._replace(cores=machine.cores[:cores]))


def _cause(code: int, error: str | None) -> str:
    if code > 0:
        return error or f"the process exited with status {code}"
    # Another process's error may be the signal's consequence or its cause, so both are given.
    hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
    ended = f"a process was ended by {signal.Signals(-code).name}{hint}"
    return f"{ended}; {error}" if error else ended


@cache
def _library_versions() -> dict[str, str]:
    return {"python": sys.version.split()[0]} | {name: version(name) for name in LIBRARIES}
