"""Holding the gradient of a model's loss against finite differences, in double precision."""

import copy
from collections.abc import Collection

import torch
from lightning_utilities import apply_to_collection
from torch import Tensor

from datamodules.batch import Batch
from lit_models.base import Model

STEP = 1e-6
TOLERANCE = 1e-4  # of the slope's size
OWN_ERROR = 10  # times the gap between two step sizes, which shows how exact the differences are
JITTER = 0.01  # moves the parameters off a kink that they may start on, such as a ReLU's 0
TRIALS = 3  # a step may cross a kink by chance, so a gradient is wrong only if it always differs


def wrong_gradients(model: Model, batch: Batch) -> list[str]:
    """The parameters whose gradient is not the slope of the loss."""
    model = copy.deepcopy(model).double()
    batch = apply_to_collection(batch.cleaned(), Tensor, _doubled)
    names = [name for name, each in model.named_parameters() if each.requires_grad]

    def differs(moved: Collection[str]) -> bool:
        return not any(_agrees(model, batch, moved, trial) for trial in range(TRIALS))

    if not differs(names):
        return []
    return [name for name in names if differs([name])] or names


def _agrees(model: Model, batch: Batch, moved: Collection[str], trial: int) -> bool:
    """Whether the two slopes are the same, along a random direction of these parameters."""
    generator = torch.Generator().manual_seed(trial)
    jitters, direction = (
        {
            name: torch.randn(each.shape, generator=generator, dtype=each.dtype)
            for name, each in model.named_parameters()
        }
        for _ in range(2)
    )

    def loss_at(distance: float) -> tuple[Tensor, Model]:
        shifted = copy.deepcopy(model)  # since taking a loss may move running statistics
        with torch.no_grad():
            for name, parameter in shifted.named_parameters():
                parameter.add_(jitters[name], alpha=JITTER)
                if name in moved:
                    parameter.add_(direction[name], alpha=distance)
        with torch.random.fork_rng([]):
            torch.manual_seed(trial)
            return shifted.loss(batch), shifted

    def slope_over(step: float) -> float:
        return (loss_at(step)[0] - loss_at(-step)[0]).item() / (2 * step)

    loss, at_start = loss_at(0.0)
    parameters = [at_start.get_parameter(name) for name in moved]
    gradients = torch.autograd.grad(loss, parameters, materialize_grads=True)
    parts = [each * direction[name] for name, each in zip(moved, gradients, strict=True)]
    claimed = sum(float(part.sum()) for part in parts)
    size = sum(float(part.square().sum()) for part in parts) ** 0.5
    allowed, measured = TOLERANCE * size + 1e-8 * abs(loss.item()), slope_over(STEP)
    if abs(claimed - measured) <= allowed:
        return True
    # A model that computes some part in single precision has coarse differences.
    coarse, coarser = slope_over(100 * STEP), slope_over(300 * STEP)
    return abs(claimed - coarse) <= allowed + OWN_ERROR * abs(coarse - coarser)


def _doubled(tensor: Tensor) -> Tensor:
    return tensor.double() if tensor.is_floating_point() else tensor
