"""The papers' own figures: switches over the data, clusters by t-SNE, and a latent space."""

from functools import singledispatch

import numpy as np
from sklearn.manifold import TSNE

from benchmark.report.figure import COLOURS, Figure, canvas, short
from datamodules.base import DataModule
from datamodules.batch import Series
from lit_models.workings import Clusters, Codes, Switches, Workings

MOST_POINTS = 800


@singledispatch
def draw(workings: Workings, name: str, series: Series, data: DataModule) -> Figure:
    """The figure of what the model `name` made of these test series."""
    raise NotImplementedError


@draw.register
def _switches(workings: Switches, name: str, series: Series, data: DataModule) -> Figure:
    info, channels, rows = data.info, data.pictured(), int(series.lengths[0])
    times, updates = series.times[0, :rows], workings.updates[0, :rows]
    heights = [0.4 * updates.shape[1], *[1] * len(channels)]
    drawing, panels = canvas(
        len(heights), 1, 0.8 + sum(heights), sharex=True, height_ratios=heights
    )
    top, *below = panels[:, 0]
    layers = np.arange(updates.shape[1]) + 2
    top.pcolormesh(times, layers, updates.T, cmap="Blues", vmin=0, vmax=1.4, shading="nearest")
    top.set_yticks(layers, [f"layer {layer}" for layer in layers])
    top.grid(False)
    for axes, channel in zip(below, channels, strict=True):
        seen = series.mask[0, :rows, channel]
        values = series.values[0, :rows, channel][seen]
        raw = values * info.scaler.scale[channel] + info.scaler.center[channel]
        axes.vlines(times[seen], 0, raw, "k", linewidth=1)
        axes.set_title(short(info.channels[channel]), loc="left", fontsize=8, pad=2)
    below[-1].set_xlabel("time")
    shares = ", ".join(f"{share:.0%}" for share in workings.updates[series.valid].mean(0))
    caption = (
        "The first test series. Blue marks a step at which an upper layer updates, and white one "
        f"at which it is reused. Over {len(series.times)} test series they update at {shares} of "
        "the steps."
    )
    return Figure(f"The switches of {name}", caption, drawing)


@draw.register
def _clusters(workings: Clusters, name: str, series: Series, data: DataModule) -> Figure:
    rows, chosen = (part[series.valid].numpy() for part in (workings.rows, workings.chosen))
    kept = np.random.default_rng(0).permutation(len(rows))[:MOST_POINTS]
    used, chosen = np.unique(chosen[kept], return_inverse=True)
    points = np.concatenate([rows[kept], workings.centers.numpy()[used]])
    tsne = TSNE(perplexity=min(30, len(points) / 2), init="random", max_iter=500, random_state=0)
    placed, centers = np.split(tsne.fit_transform(points), [len(kept)])
    colours = np.array(COLOURS)[np.arange(len(used)) % len(COLOURS)]
    drawing, ((axes,),) = canvas(height=4.2)
    axes.scatter(*placed.T, s=9, c=colours[chosen], linewidths=0)
    axes.scatter(*centers.T, s=70, c=colours, marker="X", edgecolors="k", linewidths=0.6)
    axes.set(xticks=[], yticks=[])
    caption = (
        f"t-SNE of {len(kept)} test rows with their gaps filled, coloured by their likeliest "
        f"cluster. Crosses are the centres of the {len(used)} clusters in use, of "
        f"{len(workings.centers)}. Colours repeat."
    )
    return Figure(f"The clusters of {name}", caption, drawing)


@draw.register
def _codes(workings: Codes, name: str, series: Series, data: DataModule) -> Figure:
    codes = workings.codes[series.valid].numpy()
    codes = np.pad(codes - codes.mean(0), ((0, 0), (0, 1)))  # a lone code gets a second axis
    _, spread, directions = np.linalg.svd(codes, full_matrices=False)
    level = (series.values.sum(-1) / series.mask.sum(-1).clamp(min=1))[series.valid]
    drawing, ((axes,),) = canvas(height=4.2)
    points = axes.scatter(*(directions[:2] @ codes.T), s=7, c=level, linewidths=0)
    drawing.colorbar(points, label="the row's mean z-score")
    axes.set(xlabel="first principal component", ylabel="second principal component")
    share = np.square(spread[:2]).sum() / max(np.square(spread).sum(), 1e-30)
    caption = (
        f"The codes of the input rows of {len(series.times)} test windows. These two directions "
        f"of {workings.codes.shape[-1]} hold {share:.0%} of their variance."
    )
    return Figure(f"The latent space of {name}", caption, drawing)
