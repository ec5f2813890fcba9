"""`trainer.compile`."""

from typing import Any

import torch
from lightning import Callback, Trainer

WITH_CUDA_GRAPHS = ("reduce-overhead", "max-autotune")


class Compiler(Callback):
    """Compiles the loss. It is a callback since a compiled function cannot be sent to a rank."""

    def __init__(self, mode: bool | str) -> None:
        self.mode = mode if isinstance(mode, str) else "default"

    def on_fit_start(self, trainer: Trainer, pl_module: Any) -> None:
        pl_module.loss = torch.compile(pl_module.loss, mode=self.mode)

    def on_train_batch_start(self, *_: Any) -> None:
        torch.compiler.cudagraph_mark_step_begin()  # frees the last step's outputs for CUDA graphs

    def on_after_backward(self, trainer: Trainer, pl_module: Any) -> None:
        # A gradient may be a CUDA graph's own output, which the next batch would overwrite.
        if trainer.accumulate_grad_batches > 1 and self.mode in WITH_CUDA_GRAPHS:
            for parameter in (each for each in pl_module.parameters() if each.grad is not None):
                parameter.grad = parameter.grad.clone()
