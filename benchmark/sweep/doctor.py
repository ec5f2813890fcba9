"""`imtsbench doctor`: tiny runs on each device, strategy and precision, against one on the CPU."""

import platform
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

import torch

from benchmark.planning.experiment import Experiment, Selection
from benchmark.planning.planner import Planner
from benchmark.store.cell import SINGLE, Cell
from benchmark.store.results import Run
from benchmark.sweep.attempt import Attempt
from benchmark.sweep.gpus import cards, usable_gpus
from benchmark.sweep.hardware import cpu_name, this_machine
from benchmark.sweep.job import Job
from datamodules.finding import Locator

MODEL = "lstm"  # which goes through cuDNN, and draws nothing at random on its device
OPTIONS = {"data.series": 200, "model.learning_rate": 0.01, "trainer.max_epochs": 3}
# By precision, the share by which a loss or a score may differ from the CPU's in float32.
TOLERANCES = {"32-true": 0.002, "bf16-mixed": 0.03, "16-mixed": 0.03}


class Check(NamedTuple):
    """One way to train."""

    gpus: tuple[str, ...]  # none for the CPU
    precision: str
    strategy: str = SINGLE

    @property
    def devices(self) -> int:
        return len(self.gpus) or (1 if self.strategy == SINGLE else 2)

    def __str__(self) -> str:
        place = f"GPU {','.join(self.gpus)}" if self.gpus else "CPU"
        spread = "" if self.strategy == SINGLE else f" {self.devices}×{self.strategy}"
        return f"{place}{spread} {self.precision}"


class Outcome(NamedTuple):
    """How a check went."""

    check: Check
    difference: float = 0.0
    fault: str | None = None

    def __str__(self) -> str:
        if self.fault:
            return f"FAIL  {self.check}: {self.fault}"
        if self.check == REFERENCE:
            return f"ok    {self.check}: the reference"
        return f"ok    {self.check}: differs by {self.difference:.3%}"


REFERENCE = Check((), "32-true")


def description() -> Iterator[str]:
    """The software and the devices, a line each."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("imtsbench", "lightning"))
    yield f"{libraries}, Python {platform.python_version()}, {platform.platform(terse=True)}"
    build = f"for CUDA {torch.version.cuda}" if torch.version.cuda else "without CUDA"
    yield f"torch {torch.__version__}, {build}"
    yield f"CPU: {cpu_name()}, {len(this_machine(use_gpus=False).cores)} cores"
    yield f"NVIDIA driver: {cards()[0].driver if cards() else 'none found'}"
    for label, name in usable_gpus().names.items():
        yield f"GPU {label}: {name}"


def findings(strategies: list[str], timeout: float) -> Iterator[Outcome]:
    """Run the checks one by one. Their folders are kept only if one fails."""
    cells = {check: _cell(check) for check in _checks(strategies)}
    out = Path(tempfile.mkdtemp(prefix="imtsbench-doctor-"))
    job = Job(out, Locator(None, offline=True), threads=1, timeout=timeout)
    expected: list[float] = []
    any_fault = False
    for number, (check, cell) in enumerate(cells.items()):
        slot = this_machine(use_gpus=False)._replace(gpus=check.gpus)
        run = Attempt(cell, replace(job, out=out / str(number))).run_on(slot)
        if check == REFERENCE and run.result.status == "done":
            expected = _figures(run)
        finding = _judged(check, run, expected)
        any_fault |= finding.fault is not None
        yield finding
        if not expected:
            return
    if not any_fault:
        shutil.rmtree(out)


def _checks(strategies: list[str]) -> Iterator[Check]:
    gpus = tuple(usable_gpus().names)
    yield REFERENCE
    if not gpus:
        yield from (Check((), precision) for precision in TOLERANCES)
    yield from (Check((gpu,), "32-true") for gpu in gpus)
    for gpu in {model: gpu for gpu, model in usable_gpus().names.items()}.values():  # one a model
        yield from (Check((gpu,), precision) for precision in TOLERANCES)
    for strategy in strategies:
        # Spawning is slow, and adds no arithmetic to ddp's. Lightning has no fp16 for fsdp.
        precisions = {"ddp_spawn": ["32-true"], "fsdp": ["32-true", "bf16-mixed"]}
        for precision in precisions.get(strategy, TOLERANCES):
            yield Check(gpus if len(gpus) > 1 else (), precision, strategy)


def _cell(check: Check) -> Cell:
    selection = Selection.model_validate(
        {
            "data": "synthetic",
            "models": MODEL,
            "devices": check.devices,
            "strategies": [] if check.strategy == SINGLE else check.strategy,
            "set": OPTIONS | {"trainer.precision": check.precision},
        }
    )
    accelerator: Literal["cpu", "gpu"] = "gpu" if check.gpus else "cpu"
    return Planner(Experiment(), selection, Locator(None, offline=True), accelerator).cells()[0]


def _figures(run: Run) -> list[float]:
    """Not the test score, since rounding may make another epoch the best."""
    return [epoch[key] for epoch in run.folder.curve() for key in ("train_loss", "val_mse")]


def _judged(check: Check, run: Run, expected: list[float]) -> Outcome:
    if run.result.status != "done":
        return Outcome(check, fault=f"{run.result.error} (see {run.folder.log})")
    pairs = zip(_figures(run), expected, strict=True)
    difference = max(abs(found / wanted - 1) for found, wanted in pairs)
    if difference <= (allowed := TOLERANCES[check.precision]):
        return Outcome(check, difference)
    fault = f"differs from the CPU by {difference:.2%}, and {allowed:.1%} is allowed"
    return Outcome(check, difference, f"{fault} (see {run.folder.curve_file})")
