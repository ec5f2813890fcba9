"""What happens around every model's constructor."""

import inspect
from abc import ABCMeta
from bisect import bisect_left
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import torch

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.options import defaults_of, is_plain, options_of
from lit_models.fused.guard import never_fuse

WIDEST = 4096


class Construction(ABCMeta):
    """Meets a parameter budget and records the options, so that no model has to list them."""

    def __init__(cls, name: str, bases: tuple[type, ...], members: dict[str, Any], **rest: Any):
        super().__init__(name, bases, members, **rest)
        if "__init__" in members:
            cls.__init__ = _recording(cls, members["__init__"])  # type: ignore[misc]

    def __call__(cls, info: DataInfo, **given: Any) -> Any:
        build = super().__call__
        if budget := given.pop("parameter_budget", None):
            given["hidden"] = _nearest_width(
                lambda hidden: build(info, **given | {"hidden": hidden}), budget
            )
        model = build(info, **given)
        model._refuse_unused_options()
        if not model._may_fuse:
            never_fuse(model)
        model.given_options = given
        model.options = defaults_of(cls) | vars(model).pop("_received") | given
        return model


def _recording(cls: type, constructor: Callable[..., None]) -> Callable[..., None]:
    """Notes what a constructor receives for its own options, since a subclass may change them."""
    signature = inspect.signature(constructor)

    @wraps(constructor)
    def recording(model: Any, *arguments: Any, **keywords: Any) -> None:
        constructor(model, *arguments, **keywords)
        declared, received = options_of(model.__class__), vars(model).setdefault("_received", {})
        for name, value in signature.bind(model, *arguments, **keywords).arguments.items():
            if name in declared and declared[name].owner is cls and is_plain(value):
                received[name] = value

    return recording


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
