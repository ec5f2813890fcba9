"""Missingness that is injected, with a seed of its own so that every model meets the same."""

from dataclasses import replace

import numpy as np

from datamodules.arrays import Array
from datamodules.samples import Samples, Spans


def hide_inputs(samples: Samples, share: float, rng: np.random.Generator) -> Samples:
    """Hide that share of each channel's observed inputs. Targets are untouched."""
    hidden = _choose(samples.inputs, share, rng)
    values = np.where(hidden, np.nan, samples.inputs.track.values)
    return replace(samples, inputs=samples.inputs.with_values(values))


def hold_out_inputs(samples: Samples, share: float, rng: np.random.Generator) -> Samples:
    """An interpolation task: that share of the inputs is hidden and becomes the targets."""
    remaining = hide_inputs(samples, share, rng).inputs
    held = np.where(np.isnan(remaining.track.values), samples.inputs.track.values, np.nan)
    return replace(samples, inputs=remaining, targets=samples.inputs.with_values(held))


def _choose(spans: Spans, share: float, rng: np.random.Generator) -> Array:
    observed = ~np.isnan(spans.track.values) & spans.covered()[:, None]
    chosen = np.zeros_like(observed)
    for channel, column in enumerate(observed.T):
        rows = rng.permutation(np.flatnonzero(column))
        chosen[rows[: round(share * len(rows))], channel] = True
    return chosen
