"""The papers' own figures: switches over the data, clusters by t-SNE, and a latent space."""

from functools import singledispatch

import numpy as np
import torch
from sklearn.manifold import TSNE

from benchmark.report.figure import COLOURS, Figure, canvas, short
from datamodules.base import DataModule
from datamodules.batch import Batch
from lit_models.workings import Clusters, Codes, Switches, Workings

MOST_POINTS = 800


@singledispatch
def draw(workings: Workings, name: str, batch: Batch, data: DataModule) -> Figure:
    """The figure of what the model `name` made of these test series."""
    raise NotImplementedError


@draw.register
def _switches(workings: Switches, name: str, batch: Batch, data: DataModule) -> Figure:
    series = batch.series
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
def _clusters(workings: Clusters, name: str, batch: Batch, data: DataModule) -> Figure:
    valid, centers = batch.series.valid, workings.centers
    parts = {"inputs": (workings.rows[valid], workings.chosen[valid])}
    if workings.forecast is not None:
        weights = workings.forecast[batch.target.mask.any(-1)]
        parts["forecasts"] = weights @ centers, weights.argmax(-1)
    for title, (rows, chosen) in parts.items():
        kept = np.random.default_rng(0).permutation(len(rows))[: MOST_POINTS // len(parts)]
        parts[title] = rows[kept], chosen[kept]
    used = torch.cat([chosen for _, chosen in parts.values()]).unique()
    points = [*(rows for rows, _ in parts.values()), centers[used]]
    perplexity = min(30, sum(map(len, points)) / 2)
    tsne = TSNE(perplexity=perplexity, init="random", max_iter=500, random_state=0)
    ends = np.cumsum([len(each) for each in points[:-1]])
    *placed, crosses = np.split(tsne.fit_transform(torch.cat(points).numpy()), ends)
    colours = np.array(COLOURS)[np.arange(len(used)) % len(COLOURS)]
    drawing, (panels,) = canvas(1, len(parts), 3.6, sharex=True, sharey=True)
    for axes, own, (title, (_, chosen)) in zip(panels, placed, parts.items(), strict=True):
        axes.scatter(*own.T, s=9, c=colours[torch.searchsorted(used, chosen).numpy()], linewidths=0)
        axes.scatter(*crosses.T, s=45, c=colours, marker="X", edgecolors="k", linewidths=0.6)
        axes.set(xticks=[], yticks=[], title=title)
    caption = (
        "One t-SNE of test rows, with the inputs' gaps filled, coloured by their likeliest "
        f"cluster. Crosses are the centres of the {len(used)} clusters in use, of {len(centers)}. "
        "Colours repeat."
    )
    return Figure(f"The clusters of {name}", caption, drawing)


@draw.register
def _codes(workings: Codes, name: str, batch: Batch, data: DataModule) -> Figure:
    series = batch.series
    codes = workings.codes[series.valid].numpy()
    codes = np.pad(codes - codes.mean(0), ((0, 0), (0, 1)))  # a lone code gets a second axis
    _, spread, directions = np.linalg.svd(codes, full_matrices=False)
    shades = {
        "the row's mean z-score": series.values.sum(-1) / series.mask.sum(-1).clamp(min=1),
        "the series": torch.arange(len(series.times))[:, None],
    }
    if series.static is not None and data.info.static:
        static, _ = next(iter(data.info.static_names), ("static_0", None))
        shades[short(static)] = series.static[:, :1]
    drawing, (panels,) = canvas(1, len(shades), 3.6, sharex=True, sharey=True)
    for axes, (label, shade) in zip(panels, shades.items(), strict=True):
        of_rows = shade.expand_as(series.valid)[series.valid].numpy()
        points = axes.scatter(*(directions[:2] @ codes.T), s=5, c=of_rows, linewidths=0)
        drawing.colorbar(points, label=label, location="top")
        axes.set_xlabel("first principal component")
    panels[0].set_ylabel("second principal component")
    share = np.square(spread[:2]).sum() / max(np.square(spread).sum(), 1e-30)
    caption = (
        f"The codes of the input rows of {len(series.times)} test windows, which are numbered in "
        f"order. These two directions of {workings.codes.shape[-1]} hold {share:.0%} of their "
        "variance."
    )
    return Figure(f"The latent space of {name}", caption, drawing)
