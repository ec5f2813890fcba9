"""DLinear and PatchTST, one channel at a time, on the models' weights. None marks a gap."""

from statistics import fmean, pvariance

import torch
from torch import cat, stack
from torch.nn.functional import gelu


def vector(numbers):
    return torch.tensor(numbers, dtype=torch.float64)


def readings(x):
    """Those that are no gaps, or one at the training mean."""
    return [value for value in x if value is not None] or [0.0]


def dlinear(model, x):
    padded = x[:1] * (model.kernel // 2) + x + x[-1:] * (model.kernel // 2)
    trend = [fmean(readings(padded[i : i + model.kernel])) for i in range(len(x))]
    remainder = [0.0 if value is None else value - a for value, a in zip(x, trend, strict=True)]
    return model.from_trend(vector(trend)) + model.from_remainder(vector(remainder))


def batch_norm(norm, z):
    return (z - norm.running_mean) / (norm.running_var + 1e-5).sqrt() * norm.weight + norm.bias


def patchtst(model, x):
    mean, std = fmean(readings(x)), (pvariance(readings(x)) + 1e-5) ** 0.5
    padded, z = x + x[-1:] * model.stride, []
    for n in range((len(x) - model.patch) // model.stride + 2):
        patch = padded[n * model.stride :][: model.patch]
        values = vector([0.0 if value is None else (value - mean) / std for value in patch])
        gaps = vector([value is None for value in patch])
        z.append(model.embed_values(values) + model.embed_gaps(gaps) + model.positions[n])
    z, scores = stack(z), [0.0] * model.layers[0].heads
    for layer in model.layers:
        q, k, v = (part.chunk(layer.heads, 1) for part in layer.project(z).chunk(3, 1))
        scores = [s + q[h] @ k[h].T / k[h].shape[1] ** 0.5 for h, s in enumerate(scores)]
        attended = cat([s.softmax(1) @ v[h] for h, s in enumerate(scores)], 1)
        z = batch_norm(layer.attention_norm, z + layer.merge(attended))
        update = layer.feed_forward[-1](gelu(layer.feed_forward[0](z)))
        z = batch_norm(layer.feed_forward_norm, z + update)
    return mean + std * model.output(z.flatten())
