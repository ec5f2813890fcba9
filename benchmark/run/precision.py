"""Making a precision's name mean the same arithmetic for every model and device.

Left alone, cuDNN's layers would use TF32 under `32-true` and its RNNs fp16 under `bf16-mixed`,
where other layers do neither, and Lightning would turn `16-mixed` into bf16 on a CPU.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import torch
from lightning import Callback, LightningModule, Trainer
from lightning.pytorch.plugins import MixedPrecision
from lightning_utilities import apply_to_collection
from torch import Tensor, nn

from benchmark.store.cell import Settings, TrainerOptions


class FloatSettings(Callback):
    """Sets TF32, and keeps RNNs in float32. It is a callback so that it reaches a spawned rank."""

    def __init__(self, tf32: bool) -> None:
        self.tf32 = tf32

    def setup(self, trainer: Trainer, pl_module: LightningModule, stage: str) -> None:
        torch.backends.cuda.matmul.allow_tf32 = torch.backends.cudnn.allow_tf32 = self.tf32
        if "mixed" not in trainer.precision:
            return
        device = trainer.strategy.root_device
        for layer in pl_module.modules():
            if isinstance(layer, nn.RNNBase):  # as our own time loops are
                layer.forward = partial(_in_float32, layer.forward, device)


def precision_of(settings: Settings) -> str | int | MixedPrecision:
    """Lightning's name for the precision, or a plug-in where it would take the name for another."""
    name = TrainerOptions(**settings.trainer).precision
    on_cpu = settings.accelerator == "cpu" and settings.strategy != "fsdp"  # which refuses fp16
    return MixedPrecision("16-mixed", "cpu") if on_cpu and name in (16, "16", "16-mixed") else name


def _in_float32(forward: Callable[..., Any], device: torch.device, *args: Any, **named: Any) -> Any:
    def widened(tensor: Tensor) -> Tensor:
        return tensor.float() if tensor.is_floating_point() else tensor

    args, named = apply_to_collection((args, named), Tensor, widened)
    with torch.autocast(device.type, enabled=False):
        return forward(*args, **named)
