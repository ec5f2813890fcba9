"""A cell: one combination of data, model, options, seed, devices and strategy."""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, PositiveInt, PrivateAttr

from benchmark.store.options import Options
from datamodules.info import Folding
from datamodules.registry import DATA, shown_name
from lit_models.metrics.definitions import Metric, metric_of

SINGLE = "single"  # the strategy of a run on one device
Batches = PositiveInt | Annotated[float, Field(gt=0, le=1)]
Duration = Annotated[str, Field(pattern=re.compile(r"^(?=.*[1-9])\d+(:\d\d){3}$"))]  # DD:HH:MM:SS
Precision = Literal[
    "32-true", "64-true", "bf16-mixed", "16-mixed", "32", "64", "bf16", "16", 32, 64, 16
]
CompileMode = Literal["default", "reduce-overhead", "max-autotune", "max-autotune-no-cudagraphs"]
TieBreak = Literal["loss", "first"]
OUR_PART = "(imtsbench)"  # among the parts of a model's code
# These options change no score, so the run id leaves them out.
OBSERVERS = ("trainer.logger", "trainer.profiler")


class Component(BaseModel):
    """A class and its arguments, written as for Lightning's own command line."""

    model_config = ConfigDict(extra="forbid")

    class_path: str
    init_args: dict[str, Any] = {}


class NamedComponent(Component):
    """A metric, and its key in a row."""

    name: Annotated[str, Field(pattern=r"^[A-Za-z]\w*$")] | None = None


@dataclass(kw_only=True)
class ScoreOptions:
    """What `score.*` may set, for every model of a table."""

    headline: str | None = None  # picks the epoch and ranks; by default the data's own
    metrics: list[str | NamedComponent] | str | NamedComponent | None = None  # of torchmetrics


@dataclass(kw_only=True)
class TrainerOptions:
    """What `trainer.*` may set, under Lightning's names.

    Arguments that would let a test sample go unscored, or that the runner sets, are left out.
    """

    max_epochs: PositiveInt = 50
    min_epochs: PositiveInt = 1
    patience: PositiveInt = 8  # epochs without a better validation score before stopping
    tie_break: TieBreak = "loss"  # which to keep, of epochs with equal validation scores
    max_steps: PositiveInt | None = None
    # Makes an epoch this many batches, however large the data, and so validates at that interval.
    val_check_interval: PositiveInt | None = None
    max_time: Duration | None = None
    precision: Precision = "32-true"
    tf32: bool = False  # whether a GPU may multiply float32 with 10 bits of mantissa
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
    compile: bool | CompileMode = False  # the model's loss, with torch.compile
    callbacks: list[str | Component] | str | Component | None = None
    logger: list[str | Component] | str | Component | None = None
    profiler: str | Component | None = None


class TrialId(BaseModel):
    """A run's place in a tuning study."""

    study: str
    number: int


class Source(BaseModel):
    """A finished run that a row is derived from."""

    run: str
    folder: str  # its folder, relative to the row's
    score: float | None = None  # its headline metric, which tells if it was trained anew


class Evaluated(Source):
    """The run whose model an evaluation has scored, on sparser inputs."""

    missing_rate: float  # that it was trained with


class Timing(BaseModel):
    """What was asked of a cell of `imtsbench speed`. Each answer has its own run."""

    machine: str | None
    threads: int | None
    torch: str


class Settings(BaseModel):
    """Everything that was asked of a run, with the defaults filled in."""

    data: str
    data_options: dict[str, Any]
    model: str
    model_options: dict[str, Any]
    trainer: dict[str, Any]
    score: dict[str, Any] = {}  # only what was set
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
    def options(self) -> Options:
        """All options under their dotted names."""
        return Options.scoped(
            data=self.data_options, model=self.model_options, trainer=self.trainer, score=self.score
        )


class Cell(BaseModel):
    """The settings of a run, and what the plan found out about its data and its model."""

    settings: Settings
    chosen: Options  # those that the experiment or the flags set
    model_source: str  # a digest of the model's own code
    model_parts: dict[str, str] = {}  # that of each of its files; none before format 3
    harness: str | None = None  # of our code that prepares, trains and scores; None in format 1
    extensions: dict[str, str] = {}  # of each data class, metric, callback and set of weights
    lineage: str | None = None  # identifies a user's model across edits of its file
    # Maps each path to the name used in the run id, so that moving a file keeps the id.
    spellings: dict[str, str] = {}
    floor: bool
    seeded: bool
    data_fingerprint: str | None = None  # None only in a dry run, when the data is absent
    headline: str = "mse"
    simulated: bool = False
    notes: tuple[str, ...] = ()
    checksum: str | None = None
    unread: tuple[str, ...] = ()  # covariates that the data has and the model ignores
    pretrained_on_data: bool = False  # the model's weights have seen this data's source
    own_metrics: dict[str, bool | None] = {}  # those of `score.metrics`: is higher better?
    folding: Folding | None = None  # None also for a fold that was stored before format 3
    evaluated: Evaluated | None = None
    members: list[Source] = []  # of an ensemble; none before format 3
    timing: Timing | None = None  # then it is timed, and neither trained nor scored

    _snapshot: Any = PrivateAttr(None)

    def metric(self, key: str | None = None) -> Metric:
        """The metric of one of its result's keys; by default the headline."""
        return metric_of(key or self.headline, self.own_metrics)

    @property
    def snapshot(self) -> Any:
        """The planned code itself. It is never stored, so a result's cell has none."""
        return self._snapshot

    def running(self, snapshot: Any) -> "Cell":
        """This cell, with the code that it is to run."""
        self._snapshot = snapshot
        return self

    @property
    def key(self) -> str:
        """The cell's identity on any hardware."""
        settings = self.settings
        if self.harness is None and self.evaluated is None:
            stored = settings.model_dump(exclude={"score"})
            return digest(stored, self.data_fingerprint, self.model_source)
        place = settings.model_dump(exclude={"data_options", "model_options", "trainer", "score"})
        timing = [self.timing.model_dump()] if self.timing else []
        options, fingerprint = self.identifying_options, self.data_fingerprint
        return digest(self.without_paths(place), options, fingerprint, self.code, *timing)

    @property
    def table(self) -> tuple[str | None, str]:
        """What the cells of one leaderboard share: the data, and the metric that ranks them."""
        return self.data_fingerprint, self.metric_definitions.get(self.headline, self.headline)

    @property
    def metric_definitions(self) -> dict[str, str]:
        """For each of the user's metrics, its key with a digest of its arguments and its code."""
        given, definitions = self.settings.score.get("metrics") or [], {}
        items = given if isinstance(given, list) else [given]
        for key, item in zip(self.own_metrics, items, strict=False):
            path, arguments = (
                (item, {}) if isinstance(item, str) else (item["class_path"], item["init_args"])
            )
            code = self.extensions.get(path) if ":" in path else None
            definitions[key] = f"{key} {digest(re.split('[:.]', path)[-1], arguments, code)}"
        return definitions

    @property
    def code(self) -> str:
        """One digest of all its code."""
        if self.harness is None:
            return self.model_source
        return digest(self.model_source, self.harness, sorted(self.extensions.values()))

    @property
    def identifying_options(self) -> Options:
        """The options that decide its score, with each path replaced as in the run id."""
        options = (self.settings.options | self.training).without(*OBSERVERS)
        return Options(self.without_paths(options))

    @property
    def training(self) -> dict[str, Any]:
        """What sets an evaluation apart from a run that was trained on the same data."""
        return {"trained.missing_rate": self.evaluated.missing_rate} if self.evaluated else {}

    def without_paths(self, value: Any) -> Any:
        """Plain data, with each path replaced by the name used in the run id."""
        if isinstance(value, dict):
            return {key: self.without_paths(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.without_paths(item) for item in value]
        return self.spellings.get(value, value) if isinstance(value, str) else value

    def supersedes(self, other: "Cell") -> bool | None:
        """Whether it has other code for what the other cell ran; None if the two share nothing."""
        changed = edited_parts(self.extensions, other.extensions)
        same_file = self.lineage is not None and self.lineage == other.lineage
        if not same_file and self.settings.model != other.settings.model:
            return True if changed else None
        if changed:
            return True
        if self.model_source != other.model_source:
            # Other options may have made it read other files, which is no edit.
            are_known = self.model_parts and other.model_parts
            is_edited = edited_parts(self.model_parts, other.model_parts) or not are_known
            return True if is_edited else None
        if self.data_fingerprint == other.data_fingerprint:
            return self.harness != other.harness
        return False

    @property
    def label(self) -> str:
        """A short name for messages."""
        settings = self.settings
        seed = f" seed {settings.seed}" if self.seeded else ""
        spread = "" if settings.strategy == SINGLE else f" {settings.devices}×{settings.strategy}"
        seed = f" batch {settings.data_options.get('batch_size')}" if self.timing else seed
        which = seed if settings.trial is None else f" trial {settings.trial.number}"
        return f"{self.shown_data} {settings.model}{which}{spread}"

    @property
    def shown_data(self) -> str:
        """The data's name in titles and messages."""
        return shown_name(self.settings.data)

    @property
    def data_name(self) -> str:
        """The data's name without a folder, a suffix or a module."""
        return Path(self.without_paths(self.settings.data).rpartition(":")[2]).stem

    @property
    def source(self) -> str:
        """What its data was recorded as. Tables of one source are no independent evidence.

        Built-in data sets of one source share the first word of their names, or their `data.name`.
        """
        name, options = self.without_paths(self.settings.data), self.settings.data_options
        if name not in DATA:
            return str(name)
        named = self.without_paths(options.get("name") or options.get("path"))
        return str(named or name.partition("-")[0]).lower()

    def run_id(self, device_name: str) -> str:
        """The name of the cell's run on this device, and of its folder."""
        names = (self.data_name, self.settings.model.rpartition(":")[2])
        readable = "-".join(re.sub(r"[^a-z0-9]+", "-", name.lower())[-32:] for name in names)
        return f"{readable.strip('-')}-s{self.settings.seed}-{digest(self.key, device_name)}"


def edited_parts(one: dict[str, str], other: dict[str, str]) -> list[str]:
    """The names that both have, with different digests."""
    return [name for name in one if other.get(name, one[name]) != one[name]]


def precision_name(trainer: dict[str, Any]) -> str:
    """The precision of these `trainer.` options, in full."""
    given = str(trainer.get("precision"))
    full = given if "-" in given else given + ("-mixed" if "16" in given else "-true")
    return f"{full} with TF32" if trainer.get("tf32") else full


def digest(*parts: Any) -> str:
    """A short hash of plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]
