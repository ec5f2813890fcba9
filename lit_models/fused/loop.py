"""The base of time loops that have a backward pass of their own.

Autograd records every operation of every step, and multiplies out each weight's gradient step by
step. Written out, a backward pass finds the local derivatives before its loop and the weights'
gradients after it, and the forward pass can work in place. The loops themselves run in inference
mode, where each call is cheaper.
"""

from typing import Any

import torch
from torch import Tensor

sigmoid_backward = torch.ops.aten.sigmoid_backward


class Loop(torch.autograd.Function):
    """A subclass writes `forward` and `backward`, and takes a weight as its last argument."""

    @classmethod
    @torch.compiler.disable  # which would unroll the loop, and cannot trace inference mode
    def run(cls, *arguments: Any) -> Any:
        """Apply it in the weight's precision, since in-place operations do not autocast."""
        weight = arguments[-1]
        cast = (each.to(weight.dtype) if torch.is_tensor(each) else each for each in arguments)
        with torch.autocast(weight.device.type, enabled=False):
            return cls.apply(*cast)


def steps(*sequences: Tensor) -> list[tuple[Tensor, ...]]:
    """For each step, a view of every sequence [T, ...]."""
    return list(zip(*(sequence.unbind() for sequence in sequences), strict=True))
