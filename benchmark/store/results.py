"""The record of one run: its result, its curve and its folder."""

import json
import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from benchmark.store.cell import Cell, Source
from benchmark.store.files import read_json
from benchmark.store.machine import Machine
from datamodules.atomic import write_text
from datamodules.errors import InputError

Epoch = dict[str, float]  # one row of a training curve
Origin = Literal["run", "external", "ensemble", "evaluation", "reference", "speed"]
_NOT_FLAT = {"metrics", "counts", "details", "warnings", "loaded_late"}


class Measured(BaseModel):
    """What a run's own process finds out."""

    parameters: int | None = None
    scored: int | None = None
    epochs: int | None = None
    best_epoch: int | None = None
    train_seconds: float | None = None
    samples_per_second: float | None = None
    step_ms: float | None = None
    step_ms_spread: float | None = None
    predict_ms: float | None = None  # of one batch
    predict_ms_spread: float | None = None
    predictions_per_second: float | None = None
    peak_memory_mb: float | None = None
    busy_host: bool = False  # other programs made its times longer
    counts: dict[str, int] = {}  # of the work in a step and in a prediction, for the gate
    threads: int | None = None
    metrics: dict[str, float | None] = {}  # on the test split, and `val_` + the headline metric
    details: dict[str, float | None] = {}  # for each channel or class
    warnings: list[str] = []  # of this run alone, such as a mechanism that has collapsed
    loaded_late: dict[str, str] = {}  # digests of the user's files that were first read in training


class Result(Measured):
    """`result.json`."""

    version: Literal[1, 2, 3] = 3  # what each added has a default that is right for the earlier
    run: str
    status: Literal["done", "failed"]
    error: str | None = None
    out_of_memory: bool = False  # it failed because its sizes do not fit
    cell: Cell
    device_name: str
    machine_label: str | None = None
    shared_device: bool = False  # another run was on its GPU, so its costs are not the GPU's own
    host_cpu: str | None = None
    gpu_driver: str | None = None
    cuda: str | None = None  # the release that torch was built for
    origin: Origin = "run"
    placement: str = "local"  # the executor, and what it was asked for
    finished: float = Field(default_factory=time.time)
    libraries: dict[str, str] = {}
    command: str | None = None
    git_commit: str | None = None  # of the user's code, or else of the working folder
    git_clean: bool | None = None

    @property
    def failed(self) -> bool:
        """Whether it is a failure. In a row of `speed`, that a size does not fit is an answer."""
        return self.status != "done" and not (self.cell.timing and self.out_of_memory)

    @property
    def machine(self) -> Machine:
        """What its times depend on."""
        torch = self.libraries.get("torch")
        return Machine(self.machine_label, self.device_name, self.threads, torch)

    def row(self) -> dict[str, Any]:
        """The flat form that `imtsbench results` prints."""
        cell, settings = self.cell, self.cell.settings
        return {
            "run": self.run,
            "status": self.status,
            "data": settings.data,
            "simulated": cell.simulated,
            **settings.model_dump(include={"model", "seed", "devices", "strategy"}),
            "device_name": self.device_name,
            "machine": self.machine_label or str(self.machine),
            **self.model_dump(include={"shared_device", "host_cpu", "gpu_driver", "cuda"}),
            **self.model_dump(include=set(Measured.model_fields) - _NOT_FLAT),
            **self.counts,
            "data_fingerprint": cell.data_fingerprint,
            "code": cell.code,
            **self.model_dump(include={"origin", "command", "git_commit", "git_clean"}),
            "pretrained_on_data": cell.pretrained_on_data,
            **self.metrics,
            **{key: _flat(value) for key, value in (cell.chosen | cell.training).items()},
            **({"evaluated": cell.evaluated.run} if cell.evaluated else {}),
            "notes": " ".join([*cell.notes, *self.warnings]),
            "error": self.error,
            "out_of_memory": self.out_of_memory,
        }


class Curve(BaseModel):
    """`curve.json`."""

    version: Literal[1] = 1
    epochs: list[dict[str, int | float]]


@dataclass(frozen=True)
class RunFolder:
    """The files of one run."""

    path: Path

    @property
    def best_checkpoint(self) -> Path:
        return self.path / "best.ckpt"

    @property
    def last_checkpoint(self) -> Path:
        """What an interrupted run continues from. A finished run has none."""
        return self.path / "last.ckpt"

    @property
    def validated(self) -> Path:
        """What the best model predicted for one validation batch. A finished run has none."""
        return self.path / "validated.pt"

    @property
    def scores(self) -> Path:
        """Each test sample's part in the metrics, and its unit."""
        return self.path / "scores.npz"

    @property
    def log(self) -> Path:
        return self.path / "log.txt"

    @property
    def result_file(self) -> Path:
        return self.path / "result.json"

    @property
    def curve_file(self) -> Path:
        return self.path / "curve.json"

    @property
    def superseded(self) -> Path:
        """An empty file, there while the folder's latest plan has other code for this run."""
        return self.path / "superseded"

    @property
    def metric_edited(self) -> Path:
        """The same for a derived row, whose `superseded` means that a later one replaces it."""
        return self.path / "metric-edited"

    @property
    def is_marked_older(self) -> bool:
        return self.superseded.exists() or self.metric_edited.exists()

    @property
    def shared_device(self) -> Path:
        """An empty file, there once some of its epochs have had another run on their GPU."""
        return self.path / "shared-device"

    @property
    def wandb_id(self) -> Path:
        return self.path / "wandb-id"

    def result(self) -> Result | None:
        """The result, if there is a readable one. A run without one is simply run again."""
        try:
            return read_json(self.result_file, Result)
        except InputError:
            return None

    def write_result(self, result: Result) -> None:
        write_text(self.result_file, json.dumps(result.model_dump(), indent=1))

    def curve(self) -> list[Epoch]:
        """The epochs so far."""
        return read_json(self.curve_file, Curve).epochs if self.curve_file.exists() else []

    def write_curve(self, epochs: list[Epoch]) -> None:
        write_text(self.curve_file, json.dumps({"version": 1, "epochs": epochs}))


class Run(NamedTuple):
    """A result and the folder that it is in."""

    result: Result
    folder: RunFolder

    def as_source(self, out: Path) -> Source:
        """What a row in the result folder `out` records of this run, if it is derived from it."""
        relative = Path(os.pardir, os.path.relpath(self.folder.path.resolve(), out.resolve()))
        score = self.result.metrics.get(self.result.cell.headline)
        return Source(run=self.result.run, folder=str(relative), score=score)


def _flat(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict) else value
