"""The GRU step that MR-HDMM's two time loops share, in place, and its derivatives.

A step's sums [..., 4H] hold four parts: the state's share of the candidate, the reset gate, the
update gate, and the input's share of the candidate. So an input adds to the last three.
"""

import torch
from torch import Tensor

from lit_models.fused.loop import sigmoid_backward
from lit_models.layers.tanh import tanh_, tanh_backward


def parts(sums: Tensor) -> tuple[Tensor, ...]:
    """The views that `advance` takes: both gates together, and then each of the four parts."""
    hidden = sums.shape[-1] // 4
    return sums[..., hidden : 3 * hidden], *sums.chunk(4, -1)


def advance(views: list[Tensor], state: Tensor, out: Tensor) -> None:
    """Write the next state. The sums become the gates and, in their last part, the candidate."""
    gates, recalled, reset, update, candidate = views
    gates.sigmoid_()
    torch.lerp(state, tanh_(candidate.addcmul_(reset, recalled)), update, out=out)


def differentiate(sums: Tensor, before: Tensor, out: Tensor) -> Tensor:
    """Write the next state's derivative by each sum [..., 4H], from what `advance` left of them.

    Returns its direct derivative by the state `before` [..., H].
    """
    recalled, reset, update, candidate = sums.chunk(4, -1)
    by_recalled, by_reset, by_update, by_input = out.chunk(4, -1)
    tanh_backward(update, candidate, grad_input=by_input)
    torch.mul(by_input, reset, out=by_recalled)
    sigmoid_backward(torch.mul(by_input, recalled, out=by_reset), reset, grad_input=by_reset)
    sigmoid_backward(torch.sub(candidate, before, out=by_update), update, grad_input=by_update)
    return 1 - update
