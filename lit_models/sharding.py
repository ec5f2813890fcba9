"""Sharding a model's parameters over the processes, for the `fsdp` strategy."""

from typing import Any

from torch import nn


def shard(model: nn.Module, mesh: Any) -> None:
    """Shard the whole model as one unit, unless that has been done."""
    from torch.distributed import fsdp

    if isinstance(model, fsdp.FSDPModule):
        return
    for layer in model.modules():
        if isinstance(layer, nn.RNNBase):
            # On a GPU this moves the weights into a buffer of cuDNN's. Later all-gathers would
            # fill their old place, and the layer would keep its first weights without a word.
            layer.flatten_parameters = lambda: None  # type: ignore[method-assign]
    fsdp.fully_shard(model, mesh=mesh["data_parallel"])
    for step in ("training_step", "validation_step", "test_step", "predict_step"):
        fsdp.register_fsdp_forward_method(model, step)
