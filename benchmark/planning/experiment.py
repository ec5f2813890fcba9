"""The experiment file: which cells make one table."""

from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PositiveInt,
    ValidationInfo,
    WrapValidator,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from benchmark.store.files import parse_yaml, read_yaml
from benchmark.store.options import Options
from benchmark.store.published import Published
from datamodules.errors import InputError, unknown

SHIPPED = Path(__file__).resolve().parents[2] / "experiments"
FORMER_NAMES = {
    "latent-size": "latte-flows-table2",
    "latte-flows": "latte-flows-table1",
    "multirate": "ushcn-multirate",
    "multirate-calendar": "ushcn-multirate-calendar",
    "multirate-elbo": "mr-hdmm-table5",
    "multirate-interpolation": "mr-hdmm-table4",
    "multirate-mimic3": "mr-hdmm-table2",
    "multirate-ushcn": "mr-hdmm-table3",
    "pendigits": "uea-pendigits",
    "probabilistic": "panels",
}
# For an experiment whose one data entry has gained options, the name of its form without them.
EARLIER_FORMS = {"ushcn": "ushcn-small"}

Item = TypeVar("Item")
Several = Annotated[list[Item], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]
Seed = Annotated[int, Field(ge=0, lt=2**32)]


class Range(BaseModel):
    """The numbers that `tune` may try: whole ones if both ends are."""

    model_config = ConfigDict(extra="forbid")

    low: int | float
    high: int | float
    log: bool = False

    @model_validator(mode="after")
    def _in_order(self) -> "Range":
        if not self.low < self.high or (self.log and self.low <= 0):
            raise ValueError("low must be under high, and over 0 on a log scale")
        return self


Search = dict[
    Annotated[str, Field(pattern=r"^model\.")], Range | Annotated[list[Any], Field(min_length=1)]
]


class Layer(BaseModel):
    """Options by their dotted names: fixed ones, ones to sweep, and ones for `tune` to search."""

    model_config = ConfigDict(extra="forbid")

    set: dict[str, Any] = {}
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = {}
    search: Search = {}

    @property
    def axes(self) -> Options:
        """For each option that is set or swept, the list of its values."""
        return Options({key: [value] for key, value in self.set.items()}) | self.sweep


class _Named(BaseModel):
    name: str


class Entry(Layer, _Named):  # in this order, so that `name` is written first
    """A model, with options for it alone. A bare name will do."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value


class DataEntry(Entry):
    """A data set, with options for it alone, and models of its own if they differ."""

    models: Several[Entry] = []


class Selection(Layer):
    """What to sweep. The command line's flags make one too, which overrides the file's."""

    data: Several[DataEntry] = []
    models: Several[Entry] = []
    seeds: Several[Seed] = []
    devices: Several[PositiveInt] = []
    strategies: Several[str] = []


def _in_full(cited: list[Published | str]) -> list[Published]:
    """The entries, with those of a shipped table in place of its name."""
    tables, entries = shipped("published"), []
    for item in cited:
        if isinstance(item, Published):
            entries.append(item)
        elif item in tables:
            # Their `needs` count from the defaults, whatever the citing file sets.
            table = parse_yaml(tables[item].read_bytes(), item)
            entries += [Published(**{"needs": {}} | each) for each in table]
        else:
            raise PydanticCustomError("unknown", str(unknown("table", item, tables)).rstrip("."))
    return entries


# A name passes unchecked at first, so that a fault in an entry is reported at its own position.
_NameOrEntry = Annotated[
    Published, WrapValidator(lambda item, check: item if isinstance(item, str) else check(item))
]


class Experiment(Selection):
    """An experiment file."""

    version: Literal[1, 2] = 2  # 2 added `search`, `ensemble`, `score.` and names in `published`
    description: str = ""
    exclusive: bool = False  # it measures speed, so a machine runs one of its cells at a time
    published: Annotated[Several[_NameOrEntry], AfterValidator(_in_full)] = []
    ensemble: list[str] = []  # models whose runs are also averaged, for each table and seed

    @field_validator("ensemble")
    @classmethod
    def _of_listed_models(cls, names: list[str], info: ValidationInfo) -> list[str]:
        lists = [info.data.get("models", []), *(each.models for each in info.data.get("data", []))]
        listed = {entry.name for entries in lists for entry in entries}
        if names and not (len(set(names)) > 1 and set(names) <= listed):
            raise PydanticCustomError("unknown", "expected two or more of the file's models")
        return names


def shipped(folder: str = "") -> dict[str, Path]:
    """The experiments that come with the package, or the files of a folder beside them, by name."""
    return {path.stem: path for path in sorted((SHIPPED / folder).glob("*.yaml"))}


def load_experiment(name: str) -> Experiment:
    """A shipped experiment by its present or former name, or a YAML file by its path."""
    known = shipped()
    if path := known.get(FORMER_NAMES.get(name, name)):
        return read_yaml(path, Experiment)
    if Path(name).is_file():
        return read_yaml(Path(name), Experiment)
    if Path(name).suffix.lower() in (".yaml", ".yml"):
        raise InputError(f"{name}: no such file.")
    raise unknown("experiment", name, known)
