"""A cell: one combination of data, model, options, seed, devices and strategy."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, PositiveFloat, PositiveInt

SINGLE = "single"  # the strategy of a run on one device
Batches = PositiveInt | Annotated[float, Field(gt=0, le=1)]
Duration = Annotated[str, Field(pattern=re.compile(r"^(?=.*[1-9])\d+(:\d\d){3}$"))]  # DD:HH:MM:SS
Precision = Literal[
    "32-true", "64-true", "bf16-mixed", "16-mixed", "32", "64", "bf16", "16", 32, 64, 16
]


@dataclass(kw_only=True)
class TrainerOptions:
    """What `trainer.*` may set, under Lightning's names.

    Arguments that would let a test sample go unscored, or that the runner sets, are left out.
    """

    max_epochs: PositiveInt = 50
    min_epochs: PositiveInt = 1
    patience: PositiveInt = 8  # epochs without a better validation score before stopping
    max_steps: PositiveInt | None = None
    max_time: Duration | None = None
    precision: Precision = "32-true"
    gradient_clip_val: PositiveFloat | None = 5.0
    gradient_clip_algorithm: Literal["norm", "value"] = "norm"
    accumulate_grad_batches: PositiveInt = 1
    limit_train_batches: Batches | None = None
    limit_val_batches: Batches | None = None
    num_nodes: PositiveInt = 1
    sync_batchnorm: bool = False
    deterministic: bool | None = None
    benchmark: bool | None = None
    detect_anomaly: bool = False
    compile: bool = False  # the model's loss, with torch.compile


class TrialId(BaseModel):
    """A run's place in a tuning study."""

    study: str
    number: int


class Settings(BaseModel):
    """Everything that was asked of a run, with the defaults filled in."""

    data: str
    data_options: dict[str, Any]
    model: str
    model_options: dict[str, Any]
    trainer: dict[str, Any]
    seed: int
    accelerator: Literal["cpu", "gpu"]
    devices: int
    strategy: str
    trial: TrialId | None = None  # a trial ends after validation, and scores no test sample

    @property
    def nodes(self) -> int:
        """How many machines the run spans."""
        return int(self.trainer.get("num_nodes", 1))

    @property
    def options(self) -> dict[str, Any]:
        """All options under their dotted names."""
        scopes = {"data": self.data_options, "model": self.model_options, "trainer": self.trainer}
        return {
            f"{scope}.{key}": v for scope, values in scopes.items() for key, v in values.items()
        }


class Cell(BaseModel):
    """The settings of a run, and what the plan found out about its data and its model."""

    settings: Settings
    chosen: dict[str, Any]  # the options that the experiment or the flags set, by dotted name
    model_source: str
    floor: bool
    seeded: bool
    data_fingerprint: str | None = None  # None only in a dry run, when the data is absent
    headline: str = "mse"
    simulated: bool = False
    notes: tuple[str, ...] = ()
    checksum: str | None = None

    @property
    def key(self) -> str:
        """The cell's identity on any hardware."""
        return digest(self.settings.model_dump(), self.data_fingerprint, self.model_source)

    @property
    def label(self) -> str:
        """A short name for messages."""
        settings = self.settings
        seed = f" seed {settings.seed}" if self.seeded else ""
        spread = "" if settings.strategy == SINGLE else f" {settings.devices}×{settings.strategy}"
        which = seed if settings.trial is None else f" trial {settings.trial.number}"
        return f"{settings.data} {settings.model}{which}{spread}"

    def run_id(self, device_name: str) -> str:
        """The name of the cell's run on this device, and of its folder."""
        names = (Path(self.settings.data).stem, self.settings.model.rpartition(":")[2])
        readable = "-".join(re.sub(r"[^a-z0-9]+", "-", name.lower())[-32:] for name in names)
        return f"{readable.strip('-')}-s{self.settings.seed}-{digest(self.key, device_name)}"


def digest(*parts: Any) -> str:
    """A short hash of plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def spelled(options: dict[str, Any]) -> str:
    """Options as a user would type them."""
    return " ".join(
        f"{key}={value if isinstance(value, str) else json.dumps(value)}"
        for key, value in options.items()
    )
