"""Missingness that is injected, with a seed of its own so that every model meets the same."""

from dataclasses import replace
from typing import Literal

import numpy as np

from datamodules.arrays import Array
from datamodules.samples import Samples, Spans

Pattern = Literal["random", "blocks", "channels"]
BLOCKS_AN_INPUT = 4  # in an input of the median length


def hide_inputs(
    samples: Samples, share: float, rng: np.random.Generator, pattern: Pattern = "random"
) -> Samples:
    """Hide that share of the observed inputs. Targets are untouched.

    The draws do not depend on the share, so a higher one hides all that a lower one does.
    """
    choose = {"random": _readings, "blocks": _blocks, "channels": _channels}[pattern]
    hidden = choose(samples.inputs, share, rng)
    values = np.where(hidden, np.nan, samples.inputs.track.values)
    return replace(samples, inputs=samples.inputs.with_values(values))


def hold_out_inputs(samples: Samples, share: float, rng: np.random.Generator) -> Samples:
    """An interpolation task: that share of the inputs is hidden and becomes the targets."""
    remaining = hide_inputs(samples, share, rng).inputs
    held = np.where(np.isnan(remaining.track.values), samples.inputs.track.values, np.nan)
    return replace(samples, inputs=remaining, targets=samples.inputs.with_values(held))


def _readings(spans: Spans, share: float, rng: np.random.Generator) -> Array:
    """[N, D] exactly that share of each channel's readings."""
    observed = ~np.isnan(spans.track.values) & spans.covered()[:, None]
    chosen = np.zeros_like(observed)
    for channel, column in enumerate(observed.T):
        rows = rng.permutation(np.flatnonzero(column))
        chosen[rows[: round(share * len(rows))], channel] = True
    return chosen


def _blocks(spans: Spans, share: float, rng: np.random.Generator) -> Array:
    """[N, D] runs of rows, each with that chance. Every channel's runs have their own offset."""
    rows, channels = spans.track.values.shape
    length = max(round(float(np.median(spans.length)) / BLOCKS_AN_INPUT), 1)
    chosen = np.empty((rows, channels), bool)
    for channel in range(channels):
        blocks, offset = rng.random(rows // length + 2) < share, rng.integers(length)
        chosen[:, channel] = blocks.repeat(length)[offset : offset + rows]
    return chosen


def _channels(spans: Spans, share: float, rng: np.random.Generator) -> Array:
    """[N, D] that share of each sample's channels. Samples that overlap lose the same ones."""
    rows, channels = spans.track.values.shape
    order = np.argsort(spans.start, kind="stable")
    start, end = spans.start[order], np.maximum.accumulate((spans.start + spans.length)[order])
    firsts = start[1:][start[1:] >= end[:-1]]  # of the stretches of overlapping samples
    ranks = rng.random((len(firsts) + 1, channels)).argsort(1)
    # A share that is no whole number of channels is rounded up or down at random.
    chosen: Array = ranks + rng.random((len(ranks), 1)) < share * channels
    return chosen.repeat(np.diff(firsts, prepend=0, append=rows), axis=0)
