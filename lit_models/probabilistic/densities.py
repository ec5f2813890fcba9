"""The distribution of a row [..., D] given a network's state: a Gaussian or a normalising flow."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

import torch
import zuko
from torch import Tensor, nn
from torch.distributions import Transform
from torch.nn import functional
from zuko.transforms import ComposedTransform, CouplingTransform

from lit_models.fused.guard import Draw, Fusable
from lit_models.fused.maf_inverse import StagedInverse
from lit_models.layers.losses import LOG_TWO_PI, gaussian_nll
from lit_models.layers.sequences import masked_mean
from lit_models.layers.tanh import Tanh

FlowKind = Literal["realnvp", "maf"]
LEAST_STD = 1e-2  # bounds the likelihood of a constant series


class GaussianLayer(nn.Module):
    """A network with one hidden layer that gives a mean and a standard deviation."""

    def __init__(self, inputs: int, hidden: int, outputs: int) -> None:
        super().__init__()
        self.hidden, self.output = nn.Linear(inputs, hidden), nn.Linear(hidden, 2 * outputs)

    def forward(self, inputs: Tensor) -> tuple[Tensor, Tensor]:
        return _mean_and_std(self.output, functional.elu(self.hidden(inputs)))


class Density(nn.Module):
    """Scores rows, and turns standard normal noise [..., noise_size] into rows."""

    noise_size: int

    def nll(self, states: Tensor, values: Tensor, mask: Tensor) -> Tensor:
        """The negative log-likelihood for each value that is scored."""
        raise NotImplementedError

    def sample(self, states: Tensor, noise: Tensor) -> Tensor:
        """Rows [..., D]."""
        raise NotImplementedError


class Gaussian(Density):
    """Covariance diag(d) + VVᵀ, at a cost linear in D. Missing values are marginalised exactly.

    Args:
        width: The size of a state.
        channels: D.
        rank: The columns of V; 0 makes the series independent.
        shared: Each series has a state of its own, [..., D, width], and all share one output layer.
    """

    def __init__(self, width: int, channels: int, rank: int, shared: bool = False) -> None:
        super().__init__()
        self.rank, self.shared, self.noise_size = rank, shared, channels + rank
        self.output = nn.Linear(width, (2 + rank) * (1 if shared else channels))

    def moments(self, states: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The mean [..., D], √d [..., D] and Vᵀ [..., rank, D], in at least single precision."""
        if self.shared:
            outputs = self.output(states).mT
        else:  # D comes last, since arithmetic along a short axis is slow
            weight, bias = (
                part.unflatten(0, (-1, 2 + self.rank)).transpose(0, 1).flatten(0, 1)
                for part in (self.output.weight, self.output.bias)
            )
            outputs = functional.linear(states, weight, bias).unflatten(-1, (2 + self.rank, -1))
        mean, spread, factor = outputs.to(self.output.weight.dtype).split([1, 1, self.rank], -2)
        return mean.squeeze(-2), _deviation(spread.squeeze(-2)), factor

    def nll(self, states: Tensor, values: Tensor, mask: Tensor) -> Tensor:
        mean, std, factor = self.moments(states)
        independent = masked_mean(gaussian_nll(values, mean, 2 * std.log()), mask)
        if not self.rank:
            return independent
        # What V adds, by Woodbury's identity. torch's own low-rank normal takes thrice the time.
        with torch.autocast(values.device.type, enabled=False):
            weight = mask / std
            white = factor * weight[..., None, :]
            eye = torch.eye(self.rank, dtype=std.dtype, device=std.device)
            root = torch.linalg.cholesky_ex(eye + white @ white.mT).L  # always positive definite
            along = white @ ((values - mean) * weight)[..., None]
            explained = torch.linalg.solve_triangular(root, along, upper=False)
        added: Tensor = root.diagonal(dim1=-2, dim2=-1).log().sum() - explained.square().sum() / 2
        return independent + added / mask.sum().clamp(min=1)

    def sample(self, states: Tensor, noise: Tensor) -> Tensor:
        mean, std, factor = self.moments(states)
        own, common = noise.split([mean.shape[-1], self.rank], -1)
        return mean + std * own + (factor * common[..., None]).sum(-2)


class Flow(Density, Fusable):
    """A conditional RealNVP or MAF from zuko. Only rows that are wholly observed are scored.

    A shift and a scale that are affine in the state come first, where TempFlow has batch
    normalisations, and the blocks start as the identity. Their networks have two tanh layers, so
    that a path which feeds on its own draws cannot overflow.

    Args:
        width: The size of a state.
        channels: D.
        kind: Coupling blocks, or masked autoregressive ones.
        blocks: How many.
        hidden: Units in each layer of a block's network.
    """

    def __init__(self, width: int, channels: int, kind: FlowKind, blocks: int, hidden: int) -> None:
        super().__init__()
        self.noise_size = channels
        self.standardise = nn.Linear(width, 2 * channels)
        family = zuko.flows.MAF if kind == "maf" else zuko.flows.RealNVP
        flow = family(channels, width, blocks, hidden_features=(hidden, hidden), activation=Tanh)
        self.blocks = flow.transform
        self.couples = kind == "realnvp" and channels > 1
        self.inverses: list[StagedInverse] = []
        for block in self.blocks.transforms:
            for parameter in block.hyper[-1].parameters():
                nn.init.zeros_(parameter)
            if isinstance(block, zuko.flows.MaskedAutoregressiveTransform):
                # Hidden unit k reads the first k variables, so this many passes invert it exactly.
                block.passes = min(channels, hidden)
                self.inverses.append(StagedInverse(block))

    def log_prob(self, states: Tensor, values: Tensor) -> Tensor:
        """[...] the log-density of rows [..., D]."""
        mean, std = _mean_and_std(self.standardise, states)
        base, log_det = self._transform(states).call_and_ladj((values - mean) / std)
        log_prob: Tensor = log_det - (std.log() + (base.square() + LOG_TWO_PI) / 2).sum(-1)
        return log_prob

    def nll(self, states: Tensor, values: Tensor, mask: Tensor) -> Tensor:
        return -masked_mean(self.log_prob(states, values), mask.all(-1)) / values.shape[-1]

    def sample(self, states: Tensor, noise: Tensor) -> Tensor:
        mean, std = _mean_and_std(self.standardise, states)
        if torch.is_grad_enabled() or not self.fuses():
            return torch.addcmul(mean, std, self._transform(states).inv(noise))
        with torch.autocast(noise.device.type, enabled=False):
            rows, context = (part.to(mean).reshape(-1, part.shape[-1]) for part in (noise, states))
            for block, inverse in zip(
                self.blocks.transforms[::-1], self.inverses[::-1], strict=True
            ):
                rows = inverse(block, rows, context)
        return torch.addcmul(mean, std, rows.reshape(noise.shape))

    def has_fused_loop(self) -> bool:
        return bool(self.inverses)

    @torch.no_grad()  # under which alone the staged inverse is used
    def probe(self, draw: Draw) -> Sequence[Tensor]:
        return [
            self.sample(draw(2, self.standardise.in_features) / 4, draw(2, self.noise_size) / 4)
        ]

    def _transform(self, states: Tensor) -> Any:
        """All blocks, from rows to noise, given these states."""
        if not self.couples:
            return self.blocks(states)
        metas = (partial(block.meta, states) for block in self.blocks.transforms)
        return ComposedTransform(*(_Alternating(meta, n % 2) for n, meta in enumerate(metas)))


class _Alternating(CouplingTransform):
    """Keeps every other variable from `first` on, as the masks of zuko's RealNVP do.

    zuko finds a mask's indices at each call, which makes the host wait for a GPU. Slices do not.
    """

    def __init__(self, meta: Callable[[Tensor], Transform], first: int) -> None:
        Transform.__init__(self)
        self.meta, self.kept, self.moved = meta, slice(first, None, 2), slice(1 - first, None, 2)

    def split(self, x: Tensor) -> tuple[Tensor, Tensor]:
        return x[..., self.kept], x[..., self.moved]

    def merge(self, x_a: Tensor, x_b: Tensor, shape: torch.Size) -> Tensor:
        x = x_a.new_empty(shape)
        x[..., self.kept], x[..., self.moved] = x_a, x_b
        return x


def _mean_and_std(layer: nn.Linear, inputs: Tensor) -> tuple[Tensor, Tensor]:
    mean, unbounded = layer(inputs).to(layer.weight.dtype).chunk(2, -1)
    return mean, _deviation(unbounded)


def _deviation(unbounded: Tensor) -> Tensor:
    return functional.softplus(unbounded) + LEAST_STD
