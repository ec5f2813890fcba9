"""What happens around every model's constructor."""

from abc import ABCMeta
from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import Any

import torch

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.options import options_of
from lit_models.fused.guard import never_fuse

WIDEST = 4096


class Construction(ABCMeta):
    """Meets a parameter budget and records the arguments, so that no model has to list them."""

    def __call__(cls, info: DataInfo, **options: Any) -> Any:
        defaults = {name: option.default for name, option in options_of(cls).items()}
        # A value equal to the default is not passed, since the model may fix that option itself.
        given = {k: v for k, v in options.items() if k not in defaults or v != defaults[k]}
        build = super().__call__
        if budget := given.pop("parameter_budget", None):
            given["hidden"] = _nearest_width(
                lambda hidden: build(info, **given | {"hidden": hidden}), budget
            )
        model = build(info, **given)
        model._refuse_unused_options()
        if not model._may_fuse:
            never_fuse(model)
        model.options = defaults | given  # all, so that a checkpoint outlives a change of default
        return model


def count_parameters(model: torch.nn.Module) -> int:
    """How many numbers gradient descent sets."""
    return sum(parameter.numel() for parameter in model.parameters())


def _nearest_width(build: Callable[[int], torch.nn.Module], budget: int) -> int:
    @cache
    def size(hidden: int) -> int:
        try:
            with torch.random.fork_rng(devices=[]):
                return count_parameters(build(hidden))
        except TypeError as error:
            raise InputError("model.parameter_budget needs a model with `hidden`") from error

    limit = 1
    while size(limit) < budget and limit < WIDEST:
        limit *= 2
    above = bisect_left(range(limit), budget, lo=limit // 2 + 1, key=size) if limit > 1 else 1
    return min(max(above - 1, 1), above, key=lambda hidden: abs(size(hidden) - budget))
