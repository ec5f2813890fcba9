"""tanh as 2σ(2x) - 1 for large tensors on a CPU, where torch's own can take four times as long."""

from typing import Any

import torch
from torch import Tensor, nn

FEWEST = 2048  # numbers; with fewer, the two further calls cost more than they save
_MINUS_ONE = torch.tensor(-1.0, device="cpu")

tanh_backward = torch.ops.aten.tanh_backward


class Tanh(nn.Module):
    """`tanh` as a layer."""

    def forward(self, inputs: Tensor) -> Tensor:
        return tanh(inputs)


def tanh(inputs: Tensor) -> Tensor:
    """torch's tanh, to within 2e-7."""
    outputs: Tensor = _BySigmoid.apply(inputs) if _gains(inputs) else inputs.tanh()
    return outputs


def tanh_(inputs: Tensor) -> Tensor:
    """The same in place, where no gradient is recorded."""
    return _of_doubled(inputs.add_(inputs)) if _gains(inputs) else inputs.tanh_()


class _BySigmoid(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, inputs: Tensor) -> Tensor:
        outputs = _of_doubled(inputs + inputs)
        ctx.save_for_backward(outputs)
        return outputs

    @staticmethod
    def backward(ctx: Any, incoming: Tensor) -> Any:
        return tanh_backward(incoming, *ctx.saved_tensors)


def _gains(inputs: Tensor) -> bool:
    return inputs.numel() >= FEWEST and inputs.is_cpu and inputs.dtype == torch.float32


def _of_doubled(doubled: Tensor) -> Tensor:
    return torch.add(_MINUS_ONE, doubled.sigmoid_(), alpha=2, out=doubled)
