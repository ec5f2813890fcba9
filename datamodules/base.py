"""The data module that every source extends: a source writes `load`, and the rest is shared."""

import copy
import logging
import os
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
import torch
from lightning import LightningDataModule
from lightning_utilities import apply_to_collection
from pydantic import Field, NonNegativeInt, PositiveInt

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.fingerprint import fingerprint
from datamodules.info import DataInfo, Scaling
from datamodules.loader import Loader
from datamodules.masking import Pattern, hide_inputs, hold_out_inputs
from datamodules.rates import time_step, with_rates
from datamodules.samples import Samples, Splits
from datamodules.scaling import apply_scaler, scale_splits, undo_scaler
from datamodules.splitting import check_disjoint, check_scorable, with_separate_inputs
from datamodules.spread import spread_warning, unscaled_warning

log = logging.getLogger(__name__)

Share = Annotated[float, Field(ge=0, lt=1)]


class Loaded(NamedTuple):
    """What a source makes of its files, in the data's own units."""

    splits: Splits
    info: DataInfo
    overlap: str | None = None  # under a paper's looser protocol, what the splits share


class Identity(NamedTuple):
    """Whose some rows are, and when, as the data's users know them."""

    ids: Array
    times: Array  # numbers, or dates


class _Prepared(NamedTuple):
    splits: Splits
    info: DataInfo
    fingerprint: str


class DataModule(LightningDataModule):
    """Checks a source's splits, scales them, injects missingness and serves batches.

    Args:
        batch_size: Samples in a batch, over all devices together.
        split_seed: Seeds the splits and injected missingness. Model seeds never touch them.
        scaling: How inputs are scaled, with statistics of the training split. `series` gives
            each series of a table a scale of its own.
        missing_rate: Hides that share of the observed inputs.
        missing_pattern: Hides them at `random`, in `blocks` of a quarter of an input's usual
            length, or by whole `channels` of each series.
        interpolate: Makes the task interpolation: that share of the inputs become the targets.
        rates: Makes gridded data multi-rate: for each channel, the steps between its readings.
        data_dir: Where the files are; by default `IMTSBENCH_DATA`.
        offline: Never download; `IMTSBENCH_OFFLINE=1` does the same.
    """

    public: ClassVar[bool] = False  # no person's data, so a report may show single series
    # For each option that old runs lack, the value that gives the data of their time.
    former_options: ClassVar[dict[str, Any]] = {}
    _epoch_batches: int | None = None
    _error_remedy = "remove them from the files"  # what a warning of extreme readings advises

    def __init__(
        self,
        *,
        batch_size: PositiveInt = 64,
        split_seed: NonNegativeInt = 0,
        scaling: Scaling = "zscore",
        missing_rate: Share = 0.0,
        missing_pattern: Pattern = "random",
        interpolate: Share = 0.0,
        rates: dict[str, PositiveInt] | None = None,
        data_dir: Path | str | None = None,
        offline: bool = False,
    ) -> None:
        super().__init__()
        self.batch_size, self.split_seed, self.scaling = batch_size, split_seed, scaling
        self.missing_rate, self.interpolate = missing_rate, interpolate
        self.missing_pattern, self.channel_rates = missing_pattern, rates
        self._more_missing: tuple[float, Pattern] = (0.0, "random")
        self.locator = Locator.from_environment(data_dir, offline)

    def load(self) -> Loaded:
        """Read the files and cut the splits."""
        raise NotImplementedError

    def with_more_missing(self, rate: float, pattern: Pattern) -> Self:
        """The same targets and scalers, with that share of the remaining inputs hidden too."""
        sparser = copy.copy(self)
        vars(sparser).pop("_prepared", None)
        sparser._more_missing = rate, pattern
        return sparser

    def with_epochs_of(self, batches: int) -> Self:
        """The same data, in training epochs of this many batches instead of one pass each."""
        paced = copy.copy(self)
        paced._epoch_batches = batches
        return paced

    def pictured(self) -> list[int]:
        """The channels that figures show: up to three, spread over all."""
        count = len(self.info.channels)
        return sorted({0, count // 2, count - 1})

    def rng(self, purpose: str) -> np.random.Generator:
        """A generator that depends on `split_seed` and the purpose, and on nothing else."""
        return np.random.default_rng([self.split_seed, *purpose.encode()])

    @property
    def info(self) -> DataInfo:
        """What a model needs to size itself. The first use reads the data."""
        return self._prepared.info

    @property
    def splits(self) -> Splits:
        """The scaled splits."""
        return self._prepared.splits

    @property
    def fingerprint(self) -> str:
        """Equal for two data modules only if they pose the same problem on the same values."""
        return self._prepared.fingerprint

    def identify(
        self, samples: Samples, rows: Array, steps: Array, inputs: bool = False
    ) -> Identity:
        """The id and the time of m target rows, or input rows: by default the unit and track time.

        Args:
            samples: One of `splits`.
            rows: [m] the samples' positions, as in `Batch.rows`.
            steps: [m] the position of each row within its sample.
            inputs: Whether they are rows of the inputs.
        """
        spans = samples.inputs if inputs else samples.targets
        return Identity(samples.units[rows], spans.track.times[spans.start[rows] + steps])

    def classes(self) -> Array:
        """[K] the classes of `info.outputs`, as the data's users know them."""
        return np.array(self.info.outputs, object)

    def raw(self, samples: Samples, rows: Array, values: Array, inputs: bool = False) -> Array:
        """Targets or predictions [..., m, K] of the samples `rows` [m], in the data's units."""
        if samples.scaling is None:
            return undo_scaler(values, self.info.scaler if inputs else self.info.target_scaler)
        raw: Array = values * samples.scaling[rows, 1] + samples.scaling[rows, 0]
        return raw

    def scaled(self, samples: Samples, rows: Array, values: Array) -> Array:
        """Predictions [..., m, K] in the data's units, on the targets' scale: `raw` undone."""
        if samples.scaling is not None:
            scaled: Array = (values - samples.scaling[rows, 0]) / samples.scaling[rows, 1]
            return scaled
        scaler = self.info.target_scaler
        return apply_scaler(values, scaler) if scaler.scale else values

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The lowest and the highest training input of each channel that has one, in raw units."""
        train = self.splits.train
        rows = np.flatnonzero(train.inputs.length)
        values, spans = train.inputs.track.values, train.inputs.take(rows)
        runs = zip(spans.start, spans.start + spans.length, strict=True)
        each = np.array(
            [(np.fmin.reduce(values[a:b]), np.fmax.reduce(values[a:b])) for a, b in runs]
        )
        lows, highs = self.raw(train, rows, each.swapaxes(0, 1), inputs=True)
        pairs = zip(self.info.channels, np.fmin.reduce(lows), np.fmax.reduce(highs), strict=True)
        return {name: _rounded(low, high) for name, low, high in pairs if not np.isnan(low)}

    def batches(self, split: str) -> Loader:
        """A whole split in a fixed order, however many processes there are."""
        return Loader(getattr(self.splits, split), self.batch_size)

    def train_dataloader(self) -> Loader:
        train, place = self.splits.train, self._place()
        return Loader(train, self.batch_size, self._shuffle_seed, *place, self._epoch_batches)

    def val_dataloader(self) -> Loader:
        return Loader(self.splits.val, self.batch_size, None, *self._place())

    def test_dataloader(self) -> Loader:
        return Loader(self.splits.test, self.batch_size, None, *self._place())

    def predict_dataloader(self) -> Loader:
        return self.test_dataloader()

    def transfer_batch_to_device(self, batch: Any, device: torch.device, index: int) -> Any:
        if device.type == "cpu":
            return batch
        if device.type == "cuda":  # only a copy from pinned memory lets the host go on meanwhile
            batch = apply_to_collection(batch, torch.Tensor, _pinned)
        return super().transfer_batch_to_device(batch, device, index)

    def _place(self) -> tuple[int, int]:
        trainer = self.trainer
        return (0, 1) if trainer is None else (trainer.global_rank, trainer.world_size)

    def _shuffle_seed(self) -> tuple[int, ...]:
        if self.trainer is None:
            return (int(np.random.randint(2**31)),)
        # `seed_everything` sets this. With the epoch, processes and resumed runs all agree.
        return int(os.environ.get("PL_GLOBAL_SEED", 0)), self.trainer.current_epoch

    @cached_property
    def _prepared(self) -> _Prepared:
        splits, info, overlap = self.load()
        if overlap is None:
            check_disjoint(splits)
        else:
            info = info.model_copy(update={"notes": (*info.notes, overlap)})
        if self.channel_rates is not None:
            splits, info = with_rates(splits, info, self.channel_rates)
        check_scorable(splits, info)
        if self.interpolate:
            splits, info = self._as_interpolation(splits, info)
        if info.predicts_channels and self.scaling in ("minmax", "asinh"):
            raise InputError(
                f"data.scaling={self.scaling} is for labelled data: errors of the {info.task} "
                "task are reported on the z-scored scale. Use zscore."
            )
        digest = fingerprint(self._hide(splits), info, self.scaling)
        # Scaling comes before hiding, so that errors at all missing rates share one scale.
        scaled, info = scale_splits(splits, info, self.scaling)
        of_spread = spread_warning(splits.train, scaled.train, info, self._error_remedy)
        for warning in filter(None, (of_spread, unscaled_warning(scaled, info))):
            log.warning("%s", warning)
            info = info.model_copy(update={"notes": (*info.notes, warning)})
        del splits  # the unscaled values may be gigabytes, and hiding makes another copy
        return _Prepared(self._hide(scaled), _measured(info, scaled.train), digest)

    def _hide(self, splits: Splits) -> Splits:
        rng = self.rng("missing")
        for rate, pattern in ((self.missing_rate, self.missing_pattern), self._more_missing):
            if rate:
                splits = Splits(*(hide_inputs(part, rate, rng, pattern) for part in splits))
        return splits

    def _as_interpolation(self, splits: Splits, info: DataInfo) -> tuple[Splits, DataInfo]:
        rng = self.rng("interpolate")
        parts = with_separate_inputs(splits)  # since the inputs are now what is scored
        splits = Splits(*(hold_out_inputs(part, self.interpolate, rng) for part in parts))
        headline = "rmse" if info.headline == "rmse" else "mse"
        of_the_task = {"task", "outputs", "per_step", "headline", "extra_metrics", "references"}
        info = DataInfo(
            task="interpolate", headline=headline, **info.model_dump(exclude=of_the_task)
        )
        check_scorable(splits, info)
        return splits, info


def _rounded(low: float, high: float) -> tuple[float, float]:
    """Without the digits that scaling in single precision has made up."""
    digits = 5 - int(np.floor(np.log10(high - low or abs(high) or 1)))
    return round(float(low), digits) + 0.0, round(float(high), digits) + 0.0


def _pinned(tensor: torch.Tensor) -> torch.Tensor:
    return tensor if tensor.is_cuda else tensor.contiguous().pin_memory()


def _measured(info: DataInfo, train: Samples) -> DataInfo:
    track, origin = train.inputs.track, 0 if train.origin is None else train.origin
    latest = 0.0
    for spans in (train.inputs, train.targets):
        ends = spans.track.times[spans.start + spans.length - 1] - origin
        latest = np.max(ends, initial=latest, where=spans.length > 0)
    measured = {
        "outputs": info.outputs or info.channels,
        "steps": int(train.inputs.length.max()),
        "horizon": int(train.targets.length.max()),
        "time_step": time_step(train),
        "time_span": float(latest) or 1.0,
        "static": 0 if train.static is None else train.static.shape[1],
        "calendar": 0 if track.calendar is None else track.calendar.shape[1],
    }
    return info.model_copy(update=measured)
