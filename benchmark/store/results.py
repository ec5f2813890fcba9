"""The record: one folder a run, and a manifest of what each sweep set out to run."""

import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field

from benchmark.store.cell import Cell
from benchmark.store.files import read_json
from benchmark.store.published import Published
from datamodules.atomic import write_text
from datamodules.errors import InputError

Epoch = dict[str, float]  # one row of a training curve


class Measured(BaseModel):
    """What a run's own process finds out."""

    parameters: int | None = None
    scored: int | None = None
    epochs: int | None = None
    best_epoch: int | None = None
    train_seconds: float | None = None
    samples_per_second: float | None = None
    peak_memory_mb: float | None = None
    threads: int | None = None
    metrics: dict[str, float | None] = {}  # on the test split, and `val_` + the headline metric
    details: dict[str, float | None] = {}  # for each channel or class


class Result(Measured):
    """`result.json`."""

    version: Literal[1] = 1
    run: str
    status: Literal["done", "failed"]
    error: str | None = None
    cell: Cell
    device_name: str
    placement: str = "local"  # the executor, and what it was asked for
    finished: float = Field(default_factory=time.time)
    libraries: dict[str, str] = {}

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
            **self.model_dump(include=set(Measured.model_fields) - {"metrics", "details"}),
            "data_fingerprint": cell.data_fingerprint,
            **self.metrics,
            **{key: _flat(value) for key, value in cell.chosen.items()},
            "notes": " ".join(cell.notes),
            "error": self.error,
        }


class Curve(BaseModel):
    """`curve.json`."""

    version: Literal[1] = 1
    epochs: list[dict[str, int | float]]


class Manifest(BaseModel):
    """`sweep-NAME.json`: the latest plan of an experiment, so that a missing run is noticed."""

    version: Literal[1] = 1
    cells: dict[str, str]  # each cell's label, by its key
    published: list[Published] = []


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
    def scores(self) -> Path:
        """Each test sample's part in the metrics, and its unit."""
        return self.path / "scores.npz"

    @property
    def log(self) -> Path:
        return self.path / "log.txt"

    @property
    def result_file(self) -> Path:
        return self.path / "result.json"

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
        path = self.path / "curve.json"
        return read_json(path, Curve).epochs if path.exists() else []

    def write_curve(self, epochs: list[Epoch]) -> None:
        write_text(self.path / "curve.json", json.dumps({"version": 1, "epochs": epochs}))


class Run(NamedTuple):
    """A result and the folder that it is in."""

    result: Result
    folder: RunFolder


class Collection(NamedTuple):
    """What some result folders hold."""

    runs: list[Run]
    planned: dict[str, str]  # the manifests' cells
    published: list[Published]

    @property
    def missing(self) -> list[str]:
        """The labels of the cells that were planned and have no result."""
        found = {run.result.cell.key for run in self.runs}
        return [label for key, label in self.planned.items() if key not in found]


def write_manifest(out: Path, name: str, cells: list[Cell], published: list[Published]) -> None:
    """Record a sweep's plan."""
    manifest = Manifest(cells={cell.key: cell.label for cell in cells}, published=published)
    write_text(out / f"sweep-{name}.json", manifest.model_dump_json(indent=1))


def collect(folders: list[Path]) -> Collection:
    """The results in and below these folders. A run that is in two of them counts once."""
    runs: dict[str, Run] = {}
    planned: dict[str, str] = {}
    published: list[Published] = []
    for folder in folders:
        results, manifests = (
            sorted(folder.rglob(name)) for name in ("result.json", "sweep-*.json")
        )
        if not results and not manifests:
            problem = "holds no results" if folder.is_dir() else "is no folder"
            raise InputError(f"{folder} {problem}. Give the --out folder of `imtsbench run`.")
        for path in results:
            result = read_json(path, Result)
            if result.cell.settings.trial is not None:  # it has no test score
                continue
            if result.run not in runs or runs[result.run].result.status != "done":
                runs[result.run] = Run(result, RunFolder(path.parent))
        for manifest in (read_json(path, Manifest) for path in manifests):
            planned |= manifest.cells
            published += [each for each in manifest.published if each not in published]
    return Collection(list(runs.values()), planned, published)


def _flat(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict) else value
