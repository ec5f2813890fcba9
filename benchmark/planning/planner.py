"""From an experiment and the flags to the cells to run, with every input checked beforehand."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product
from typing import Any, Literal, TypeVar

from lightning.pytorch.strategies import StrategyRegistry

from benchmark.planning.budget import trainer_options
from benchmark.planning.build_cell import build_cell
from benchmark.planning.catalog import find_data, find_model, prepared_data, refresh
from benchmark.planning.code import ours, users
from benchmark.planning.experiment import DataEntry, Entry, Experiment, Search, Selection
from benchmark.planning.protocols import with_required_options
from benchmark.planning.validation import resolve_options
from benchmark.store.cell import SINGLE, Cell, ScoreOptions, Settings
from benchmark.store.options import SCOPES, Options, format_options
from benchmark.store.published import Published
from datamodules.base import DataModule
from datamodules.errors import (
    BrokenExtraError,
    DataMissingError,
    InputError,
    MissingExtraError,
    unknown,
)
from datamodules.finding import Locator, offline_if
from lit_models.registry import DEFAULT_MODEL, MODELS

log = logging.getLogger(__name__)

MOST_CELLS = 20_000
EVERY_MODEL = "all"
_BUDGET = "model.parameter_budget"
AnyEntry = TypeVar("AnyEntry", bound=Entry)
# What to do when a data set is absent: stop, list its cells all the same, or simulate it.
WhenMissing = Literal["fail", "list", "simulate"]


@dataclass
class Planner:
    """Expands an experiment, as overridden by `flags`, into distinct cells."""

    experiment: Experiment
    flags: Selection
    locator: Locator
    accelerator: Literal["cpu", "gpu"] = "cpu"
    when_missing: WhenMissing = "fail"

    def __post_init__(self) -> None:
        experiment, flags = self.experiment, self.flags
        self.seeds = flags.seeds or experiment.seeds or [0]
        self.devices = flags.devices or experiment.devices or [1]
        self.strategies = flags.strategies or experiment.strategies or ["ddp"]
        self.absent: set[str] = set()
        self.broken: set[str] = set()  # models whose library fails to load
        self.searches: dict[str, Search] = {}  # what the file gives `tune` to try, by cell key

    def cells(self) -> list[Cell]:
        """The cells in the experiment's order. Those that would repeat another collapse."""
        ours.check_unedited()
        refresh()  # a notebook may have edited the files since its last plan
        with users.reimporting(), offline_if(self.locator.offline):
            return self._cells()

    def _cells(self) -> list[Cell]:
        pairs = list(self._pairs())
        self._check_names(pairs)
        self.published()  # which checks their options, before anything runs
        cells: dict[str, Cell] = {}
        refusals: dict[str, str] = {}
        wanted = [
            (data, model, Options(zip(axes, values, strict=True)))
            for data, model, axes in pairs
            for values in product(*axes.values())
        ]
        for (data, model, _), planned in zip(wanted, self._plan_each(wanted), strict=True):
            if isinstance(planned, str):
                refusals[model.name] = f"{model.name} cannot run on {data.name}: {planned}."
            else:
                spread = {cell.key: cell for cell in self._spread(planned)}
                cells |= spread
                self.searches |= dict.fromkeys(spread, self._search(data, model))
        used = {cell.settings.model for cell in cells.values()}
        for entry in self.flags.models or self._listed_models():
            is_spared = entry.name in used or (cells and entry.name in self.broken)
            if entry.name in refusals and not is_spared:
                raise InputError(refusals[entry.name])
        return list(cells.values())

    def published(self) -> list[Published]:
        """The experiment's published figures, each with the options that make it comparable."""
        return [
            with_required_options(entry, self.experiment) for entry in self.experiment.published
        ]

    def _search(self, data: DataEntry, model: Entry) -> Search:
        return _taken_by(model, Options(self.experiment.search | data.search)) | model.search

    def _listed_models(self) -> list[Entry]:
        return [*self.experiment.models, *(m for d in self.experiment.data for m in d.models)]

    def _pairs(self) -> Iterator[tuple[DataEntry, Entry, Options]]:
        """Each data set with each of its models, and the options that bear on the two."""
        datasets = _overridden(self.experiment.data, self.flags.data)
        if not datasets:
            raise InputError("Name an experiment, or give --data. `imtsbench list` shows them.")
        for data in datasets:
            models = _overridden(data.models or self.experiment.models, self.flags.models)
            models = models or _default_models()
            named = {model.name for model in models}
            for entry in models:
                for model in _all_models(named) if entry.name == EVERY_MODEL else [entry]:
                    yield data, model, self._axes(data, model)

    def _axes(self, data: DataEntry, model: Entry) -> Options:
        """The options of the file's top, the two entries and the flags. The later one wins."""
        top, of_data, flags = (
            _taken_by(model, each.axes) for each in (self.experiment, data, self.flags)
        )
        axes = Options()
        for layer in (top, of_data, model.axes, flags):
            if "model.hidden" in layer:  # an earlier budget would replace this width
                axes.pop(_BUDGET, None)
            axes |= layer
        return _over_folds(axes)

    def _check_names(self, pairs: list[tuple[DataEntry, Entry, Options]]) -> None:
        """Refuse a name that means nothing, before any data is read."""
        known = {*StrategyRegistry.available_strategies(), "auto"}
        for strategy in set(self.strategies) - known:
            raise unknown("strategy", strategy, known)
        running = {model.name for _, model, _ in pairs}
        listed = {entry.name for entry in self._listed_models()}
        listed = set(MODELS) if EVERY_MODEL in listed else listed & set(MODELS)
        in_file = Options()
        for layer in (self.experiment, *self.experiment.data):
            in_file |= layer.axes | layer.search
        for options, names in ((self.flags.axes, running), (in_file, running | listed)):
            for key in options.only("model"):
                if not any(key in _model_keys(name) for name in names):
                    raise unknown("option", key, {k for name in names for k in _model_keys(name)})
        spread = len(self.seeds) * len(self.devices) * len(self.strategies)
        size = spread * sum(math.prod(map(len, axes.values())) for *_, axes in pairs)
        if size > MOST_CELLS:
            raise InputError(f"The sweep has {size} cells, and the limit is {MOST_CELLS}.")
        for data, model, axes in pairs:
            for key, values in axes.items():
                for value in values:
                    _resolve(data.name, model.name, Options({key: value}))

    def _plan_each(self, wanted: list[tuple[DataEntry, Entry, Options]]) -> list[Cell | str]:
        """In the order given. Those on the same data are planned together, so it is read once."""
        by_data = defaultdict(list)
        for place, (data, _, chosen) in enumerate(wanted):
            by_data[data.name, str(chosen.only("data"))].append(place)
        planned = {}
        for place in chain(*by_data.values()):
            data, model, chosen = wanted[place]
            planned[place] = self._plan(data.name, model.name, chosen)
        return [planned[place] for place in range(len(wanted))]

    def _plan(self, data_name: str, model_name: str, chosen: Options) -> Cell | str:
        """The cell on one device, or why the model cannot run on this data."""
        data = self._read(data_name, chosen)
        cls = find_model(model_name).cls
        data_options, model_options, trainer, score = _resolve(data_name, model_name, chosen)
        if data is not None and (reason := cls.unsupported(data.info)):
            return str(reason)
        settings = Settings(
            data=data_name,
            data_options=data_options,
            model=model_name,
            model_options=model_options,
            trainer=trainer if cls.trains else {},
            score={key: value for key, value in score.items() if value},
            seed=0,
            accelerator=self.accelerator if cls.trains or cls.accelerated else "cpu",
            devices=1,
            strategy=SINGLE,
        )
        try:
            return build_cell(settings, chosen, data)
        except MissingExtraError as error:
            if isinstance(error, BrokenExtraError):
                self.broken.add(model_name)
            elif self.flags.models or self._listed_models():
                raise
            log.warning("Leaving out %s", error)
            return str(error)

    def _read(self, name: str, chosen: Options) -> DataModule | None:
        """The prepared data. When it has to be simulated, `chosen` is made to say so."""
        source = find_data(name)
        given = chosen.of("data")
        identity = f"{name} {format_options(given)}"
        if identity not in self.absent:
            try:
                return prepared_data(name, given, self.locator)
            except DataMissingError as error:
                can_simulate = (
                    self.when_missing == "simulate" and "simulated" in source.open_options
                )
                if self.when_missing != "list" and not can_simulate:
                    raise
                log.warning(
                    "%s%s", error, "\nGoing on with SIMULATED data." if can_simulate else ""
                )
                self.absent.add(identity)
        if self.when_missing == "list":
            return None
        chosen["data.simulated"] = True
        return self._read(name, chosen)

    def _spread(self, cell: Cell) -> Iterator[Cell]:
        """The cell over the seeds, devices and strategies that make a difference to it."""
        trains = bool(cell.settings.trainer)
        seeds, counts = self.seeds if cell.seeded else [0], self.devices if trains else [1]
        for devices, strategy, seed in product(counts, self.strategies, seeds):
            alone = devices * cell.settings.nodes == 1
            strategy = SINGLE if alone else "ddp" if strategy == "auto" else strategy
            place = {"seed": seed, "devices": devices, "strategy": strategy}
            yield cell.model_copy(update={"settings": cell.settings.model_copy(update=place)})


def _all_models(named: set[str]) -> list[Entry]:
    """Those not named otherwise. A pretrained one needs a download, so it must be named."""
    names = (name for name in MODELS if name not in named)
    return [Entry(name=name) for name in names if not find_model(name).cls.pretrained_on]


def _default_models() -> list[Entry]:
    floors = [name for name in MODELS if find_model(name).cls.floor]
    return [Entry(name=name) for name in (*floors, DEFAULT_MODEL)]


def _over_folds(axes: Options) -> Options:
    """`data.folds` means every fold, unless `data.fold` chooses among them."""
    counts = axes.get("data.folds", [None])
    if "data.fold" in axes or counts == [None]:
        return axes
    if len(counts) > 1 or not isinstance(counts[0], int) or counts[0] > MOST_CELLS:
        raise InputError("data.folds takes one whole number.")
    return axes | {"data.fold": list(range(counts[0])) or [0]}


def _overridden(listed: list[AnyEntry], wanted: list[AnyEntry]) -> list[AnyEntry]:
    """The wanted entries, with the options that the file gives to those names."""
    picked = ([each for each in listed if each.name == entry.name] or [entry] for entry in wanted)
    return [entry for entries in picked for entry in entries] or listed


def _model_keys(name: str) -> list[str]:
    keys = find_model(name).dotted_names
    return [key for key in keys if key != _BUDGET or "model.hidden" in keys]


def _taken_by(model: Entry, options: Options) -> Options:
    """A model option that is set for all models reaches those that have it."""
    return options.only(*options.without("model"), *_model_keys(model.name))


def _resolve(data: str, model: str, chosen: Options) -> list[dict[str, Any]]:
    """The data, model, trainer and score options in full."""
    chosen.limited_to(*SCOPES)
    registered = find_model(model)
    return [
        find_data(data).resolve(chosen.of("data")),
        registered.resolve(chosen.of("model")),
        trainer_options(registered.cls.trainer_defaults, chosen.of("trainer")),
        resolve_options(ScoreOptions, "score", chosen.of("score")),
    ]
