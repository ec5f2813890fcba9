"""Inverting a masked autoregressive block for the arithmetic of one pass through its network."""

import torch
from torch import Tensor
from zuko.flows import MaskedAutoregressiveTransform
from zuko.nn import MaskedLinear

from lit_models.layers.tanh import tanh_


class StagedInverse:
    """zuko runs the whole network again for each variable. But a hidden unit is final once the
    variables that it reads are known, so here each is computed once, at that stage.

    Units are sorted by how many variables they read, and lie in rows, so that a stage is a slice.
    It writes in place, and so has no gradient.
    """

    def __init__(self, block: MaskedAutoregressiveTransform) -> None:
        self.variables = block.order.argsort()
        count, first = len(self.variables), block.hyper[0]
        context = torch.arange(count, first.in_features)
        # The context comes first and reads nothing. The variable of rank r counts as r + 1.
        self.orders = [torch.cat([context, self.variables])]
        reads = [torch.cat([block.order + 1, 0 * context])]
        for layer in _layers(block):
            reads.append((layer.mask * reads[-1]).amax(1))
            self.orders.append(reads[-1].argsort(stable=True))
        self.orders[-1] = (2 * self.variables + torch.arange(2)[:, None]).T.flatten()
        # For each stage, the rows of each layer that are final after it.
        self.stages = [[int((each <= n).sum()) for each in reads] for n in reads[-1].unique()]

    def __call__(self, block: MaskedAutoregressiveTransform, y: Tensor, context: Tensor) -> Tensor:
        """x [N, D] from y = block(x) [N, D] and the context [N, C]."""
        orders = [order.to(y.device) for order in self.orders]
        weights = [
            (layer.mask * layer.weight)[rows][:, columns]
            for layer, columns, rows in zip(_layers(block), orders, orders[1:], strict=False)
        ]
        inputs = torch.cat([y, context], -1).T[orders[0]]  # y turns into x, a stage at a time
        x = inputs[context.shape[1] :]
        units = [inputs]
        for layer, rows in zip(_layers(block), orders[1:], strict=True):
            units.append(layer.bias[rows, None].repeat(1, len(y)))

        done = [0] * len(units)
        for final in self.stages:
            for below, weight in enumerate(weights):
                new, known = slice(done[below + 1], final[below + 1]), final[below]
                computed = units[below + 1][new].addmm_(weight[new, :known], units[below][:known])
                if below + 1 < len(weights):
                    tanh_(computed)
            solved = x[done[-1] // 2 : final[-1] // 2]
            solved.copy_(block.univariate(computed[0::2], computed[1::2]).inv(solved))
            done = final
        return x[self.variables.argsort()].T


def _layers(block: MaskedAutoregressiveTransform) -> list[MaskedLinear]:
    """Its affine layers, between which `Flow` puts tanh."""
    return [layer for layer in block.hyper if isinstance(layer, MaskedLinear)]
