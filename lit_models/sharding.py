"""Sharding a model's parameters over the processes, for the `fsdp` strategy."""

from typing import Any

from torch import nn


def shard(model: nn.Module, mesh: Any) -> None:
    """Shard the whole model as one unit, unless that has been done."""
    from torch.distributed import fsdp

    if isinstance(model, fsdp.FSDPModule):
        return
    fsdp.fully_shard(model, mesh=mesh["data_parallel"])
    for step in ("training_step", "validation_step", "test_step", "predict_step"):
        fsdp.register_fsdp_forward_method(model, step)
