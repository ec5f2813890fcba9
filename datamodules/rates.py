"""Sampling rates for gridded data: a channel of rate r keeps every r-th step of the grid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError, unknown
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Splits, Track


def on_schedule(steps: Array, rates: Sequence[int]) -> Array:
    """[N, D], true where the grid steps [N] are ones at which a channel is sampled."""
    sampled: Array = steps[:, None] % np.array(rates) == 0
    return sampled


def check_rates(option: str, rates: Mapping[str, int], context: int) -> None:
    """Refuse a rate that could leave a whole context without a reading."""
    for name, rate in rates.items():
        if rate > context:
            raise InputError(
                f"{option} samples {name} every {rate} steps, which exceeds the context of "
                f"{context} steps. Lower that rate, or lengthen the context."
            )


def with_rates(splits: Splits, info: DataInfo, rates: Mapping[str, int]) -> tuple[Splits, DataInfo]:
    """Thin the inputs, and a forecast's targets, to each channel's rate.

    Steps are counted from the data's earliest time, so overlapping windows agree on them.
    """
    ordered = _in_channel_order(rates, info)
    check_rates("data.rates", rates, int(splits.train.inputs.length.max()))
    first = min(part.inputs.track.times.min() for part in splits)
    step = time_step(splits.train)
    thinned_tracks: dict[Track, Track] = {}  # a shared track stays shared

    def thinned(spans: Spans) -> Spans:
        track = spans.track
        if track not in thinned_tracks:
            sampled = on_schedule(np.round((track.times - first) / step), ordered)
            thinned_tracks[track] = replace(track, values=np.where(sampled, track.values, np.nan))
        return replace(spans, track=thinned_tracks[track])

    parts = [replace(part, inputs=thinned(part.inputs)) for part in splits]
    if info.task == "forecast":
        parts = [replace(part, targets=thinned(part.targets)) for part in parts]
    return Splits(*parts), info.model_copy(update={"rates": ordered})


def time_step(samples: Samples) -> float:
    """The median gap between input rows."""
    gaps = np.diff(samples.inputs.track.times)[samples.inputs.covered()[1:]]
    return float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0


def _in_channel_order(rates: Mapping[str, int], info: DataInfo) -> tuple[int, ...]:
    if not info.regular:
        raise InputError("data.rates needs rows on a regular grid, and these times are irregular.")
    if info.rates:
        raise InputError("data.rates is for single-rate data, and this data has rates of its own.")
    for name in rates:
        if name not in info.channels:
            raise unknown("channel in data.rates:", name, info.channels)
    if absent := [name for name in info.channels if name not in rates]:
        raise InputError(
            f"data.rates leaves out {', '.join(absent)}. Give every channel a rate; 1 keeps all "
            "of its readings."
        )
    return tuple(rates[name] for name in info.channels)
