"""IMTS-Mixer, APN and SeFT, one series, channel and reading at a time, on the models' weights."""

import math

import torch
from torch import cat, relu, sigmoid, stack
from torch.nn.functional import gelu, softplus

from tests.plain.attention import embed


def imts_mixer(model, times, values, mask, query_times):
    def norm(z, gain):
        return gain * z / (z.square().mean() + 2.0**-23).sqrt()

    span, z = model.info.time_span, []
    for bias, column, seen in zip(model.channel_bias, values.T, mask.T, strict=True):
        readings = stack([column[seen], times[seen] / span], 1)
        weights = model.score_reading(readings).softmax(0)
        z.append(bias + (weights * model.embed_reading(readings)).sum(0))
    z = stack(z)  # [D, H]
    for block in [*model.blocks, model.last_block]:
        mixed = block.across.weight @ norm(z, block.gains[0]) + block.across.bias[:, None]
        u = z + relu(mixed)
        y = block.along(norm(u, block.gains[1]))
        z = y if block is model.last_block else z + u + relu(y)
    gates = [model.embed_query(time[None] / span).view_as(z) for time in query_times]
    return stack([model.output(z * gate)[:, 0] for gate in gates])


def position(patch, width):
    angles = [patch / 10_000 ** (2 * (k // 2) / width) for k in range(width)]
    return torch.tensor([(math.cos if k % 2 else math.sin)(a) for k, a in enumerate(angles)])


def apn(model, times, values, mask, query_times):
    windows, summaries = model.windows, []
    (channels, patches), width = windows.shifts.shape, model.queries.shape[1]
    z_time = stack([embed(model.embed_time, time) for time in times])
    for d in range(channels):
        t, z = times / model.info.time_span, cat([values[:, d, None], z_time], 1)
        softness, y = softplus(windows.softness[d]) + 1e-6, []
        for p in range(patches):
            left = p / patches + windows.shifts[d, p]
            right = left + windows.log_widths[d, p].exp() + 1e-6
            w = mask[:, d] * sigmoid((right - t) / softness) * sigmoid((t - left) / softness)
            u = model.embed_patch(w @ z / (w.sum() + 1e-9))
            update = model.feed_forward[-1](gelu(model.feed_forward[0](u)))
            y.append(model.patch_norm(u + update) + position(p, width))
        y = stack(y)
        summaries.append(model.summary_norm((y @ model.queries[d] / width**0.5).softmax(0) @ y))
    first, last = model.output[0], model.output[-1]
    when = [embed(model.embed_time, time) for time in query_times]
    return stack([cat([last(relu(first(cat([c, phi])))) for c in summaries]) for phi in when])


def seft(model, times, values, mask, static):
    """The state of the whole set of these rows. The time scales are those of the defaults."""
    scales, one_hot = times.new_tensor([1.0, 100.0]), torch.eye(mask.shape[1], dtype=times.dtype)
    s = [] if static is None else [model.embed_static(static)]
    for i, d in mask.nonzero().tolist():
        angles = times[i] / scales
        s.append(cat([angles.sin(), angles.cos(), values[i, d, None], one_hot[d]]))
    if not s:
        return model.after_pooling(times.new_zeros(model.after_pooling[0].in_features))
    s = keyed = stack(s)
    if model.info.per_step:
        c = [model.after_mean(model.before_mean(s[: j + 1]).mean(0)) for j in range(len(s))]
        keyed = cat([s, stack(c)], 1)
    heads = zip(model.keys, model.queries, strict=True)
    r = [((keyed @ w.T) @ q / 128**0.5).softmax(0) @ model.features(s) for w, q in heads]
    return model.after_pooling(cat(r))
