"""The baseline file."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, NonNegativeInt, model_validator

from benchmark.store.cell import SINGLE, digest
from benchmark.store.options import Options, format_options, format_value
from benchmark.store.results import Result

UNSET = "unset"
Tolerance = Annotated[FiniteFloat, Field(ge=0)]


class Expected(BaseModel):
    """One metric's baseline."""

    model_config = ConfigDict(extra="forbid")

    mean: FiniteFloat
    tolerance: Tolerance
    by_seed: dict[int, FiniteFloat] = {}  # of runs on a CPU; format 1 has none
    paired_tolerance: Tolerance | None = None


class Time(BaseModel):
    """The milliseconds of a step or of a prediction."""

    model_config = ConfigDict(extra="forbid")

    median: Tolerance
    spread: Tolerance


class Subject(BaseModel):
    """What is gated. It leaves out seed, hardware, defaults and source, which may all change."""

    model_config = ConfigDict(extra="forbid")

    data: str
    model: str
    options: Options = Options()
    devices: int = 1
    strategy: str = SINGLE
    speed: bool = False  # a row of `imtsbench speed`, which has no scores

    @classmethod
    def of(cls, result: Result) -> "Subject":
        own = result.cell.settings.model_dump(include=set(cls.model_fields))
        return cls(
            **own, options=result.cell.chosen | result.cell.training, speed=bool(result.cell.timing)
        )

    @property
    def key(self) -> str:
        return digest(self.model_dump(include=set(Subject.model_fields)))

    @property
    def portable_key(self) -> str:
        """The key without the folders of its files, which differ between two checkouts."""
        return self.model_copy(
            update={k: Path(getattr(self, k)).name for k in ("data", "model")}
        ).key

    def differences(self, other: "Subject") -> list[str]:
        """For each option in which the other differs, its value there and here."""
        place = {"devices", "strategy", "speed"}
        ours, theirs = (each.options | each.model_dump(include=place) for each in (self, other))
        return [
            f"{key}={format_value(theirs.get(key, UNSET))} for {format_value(ours.get(key, UNSET))}"
            for key in ours | theirs
            if (key in ours, ours.get(key)) != (key in theirs, theirs.get(key))
        ]

    @property
    def names(self) -> list[str]:
        """For the columns `data` and `model`."""
        data, model = self.options.of("data"), self.options.of("model")
        place = "" if self.strategy == SINGLE else f" {self.devices}×{self.strategy}"
        return [
            f"{self.data} {format_options(data)}",
            f"{self.model}{place} {format_options(model)}",
        ]


class Entry(Subject):
    """A subject's baseline."""

    data_fingerprint: str
    checksum: str | None = None  # of the data's files, where the data set gives one
    seeds: int
    metrics: dict[str, Expected]
    counts: dict[str, NonNegativeInt] = {}
    times: dict[str, dict[str, Time]] = {}  # by machine

    @model_validator(mode="after")
    def _gates_something(self) -> Self:
        if not (self.metrics or self.speed):
            raise ValueError("an entry needs at least one metric")
        return self


class Baseline(BaseModel):
    """A baseline file."""

    model_config = ConfigDict(extra="forbid")

    version: Literal[1, 2, 3] = 3  # 3 added the costs
    entries: Annotated[list[Entry], Field(min_length=1)]
