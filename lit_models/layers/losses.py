"""Masked losses and the densities that go into them."""

import math
from collections.abc import Callable
from typing import Literal

import torch
from pydantic import PositiveFloat
from torch import Tensor, nn
from torch.nn import functional

from datamodules.arrays import Array
from datamodules.batch import Batches, Target
from datamodules.errors import InputError
from datamodules.info import DataInfo, Task
from lit_models.layers.sequences import masked_mean

LOG_TWO_PI = math.log(2 * math.pi)
ERRORS: dict[str, Callable[[Tensor], Tensor]] = {
    "mse": torch.square,
    "mae": torch.abs,
    "huber": lambda gap: functional.huber_loss(gap, torch.zeros_like(gap), reduction="none"),
}

Error = Literal["mse", "mae", "huber"]
ClassWeights = Literal["balanced"] | tuple[PositiveFloat, ...]


class TargetLoss(nn.Module):
    """The loss that `model.loss` and `model.class_weights` choose, as `Model` describes them."""

    # [1, K] for each class; or [K, 2] for each label, when it is absent and when it is present.
    weights: Tensor | None

    def __init__(
        self, info: DataInfo, error: Error | None = None, class_weights: ClassWeights | None = None
    ) -> None:
        super().__init__()
        if error and info.has_labels:
            raise InputError(f"model.loss={error} is for values, and the task is {info.task}.")
        if class_weights is not None and not info.has_labels:
            raise InputError(f"model.class_weights is for labels, and the task is {info.task}.")
        self.info, self.error = info, error or "mse"
        self.balanced = class_weights == "balanced"
        self.chosen = error is not None or class_weights is not None
        self.register_buffer("weights", None, persistent=False)
        if class_weights is None or self.balanced:
            return
        if len(class_weights) != len(info.outputs):
            raise InputError(
                f"model.class_weights needs one number for each of {', '.join(info.outputs)}, "
                f"and has {len(class_weights)}."
            )
        given = torch.tensor(class_weights, dtype=torch.float32)
        absent = torch.ones_like(given)
        self.weights = given[None] if info.task == "classify" else torch.stack([absent, given], 1)

    def balance(self, train: Batches) -> None:
        """For `balanced`, count the classes and give each the same total, as scikit-learn does."""
        if not self.balanced:
            return
        outputs = len(self.info.outputs)
        columns, classes = (1, outputs) if self.info.task == "classify" else (outputs, 2)
        counts = torch.zeros(columns, classes, dtype=torch.int64)
        for batch in train:
            values, mask = (part[..., :columns] for part in batch.target.cleaned())
            counts += (functional.one_hot(values.long(), classes) * mask[..., None]).sum((0, 1))
        shown = (counts > 0).sum(1, keepdim=True)
        self.weights = (counts.sum(1, keepdim=True) / (shown * counts)).where(counts > 0, 1.0)

    def row_weights(self, labels: Array, column: int) -> Array | None:
        """For another library, the weights of labels [n] from one column; None if all are 1."""
        return None if self.weights is None else self.weights[column].numpy()[labels.astype(int)]

    def forward(self, outputs: Tensor, target: Target, logits: bool = False) -> Tensor:
        """The mean over the observed targets. For labels, `outputs` may be `logits`."""
        errors, mask = _errors(outputs, target, self.info.task, logits, self.error)
        if self.weights is not None:
            columns = torch.arange(len(self.weights), device=errors.device)
            errors = errors * self.weights[columns, target.values[..., : len(columns)].long()]
        elif self.balanced:
            raise InputError("model.class_weights=balanced needs `Model.setup` to be called.")
        return masked_mean(errors, mask)


def supervised_loss(outputs: Tensor, target: Target, task: Task, logits: bool = False) -> Tensor:
    """Cross-entropy or squared error, averaged over the observed targets.

    For labels, `outputs` [B, Q, K] are probabilities unless they are `logits`.
    """
    return masked_mean(*_errors(outputs, target, task, logits, "mse"))


def gaussian_nll(values: Tensor, mean: Tensor, log_variance: Tensor) -> Tensor:
    """-log N(values; mean, variance), for each element."""
    return 0.5 * ((values - mean).square() * torch.exp(-log_variance) + log_variance + LOG_TWO_PI)


def gaussian_kl(mean_q: Tensor, log_var_q: Tensor, mean_p: Tensor, log_var_p: Tensor) -> Tensor:
    """KL(q || p) between two Gaussians, for each element."""
    log_ratio = log_var_q - log_var_p
    gap = (mean_q - mean_p).square() * torch.exp(-log_var_p)
    return 0.5 * (log_ratio.exp() + gap - log_ratio - 1)


def _errors(
    outputs: Tensor, target: Target, task: Task, logits: bool, error: str
) -> tuple[Tensor, Tensor]:
    """Each target's loss, and whether it is observed."""
    if task == "classify":
        log_p = outputs.log_softmax(-1) if logits else outputs.clamp(min=1e-12).log()
        return -log_p.gather(-1, target.values[..., :1].long()), target.mask[..., :1]
    if task == "multilabel":
        errors = functional.binary_cross_entropy_with_logits(
            outputs if logits else outputs.logit(1e-6), target.values, reduction="none"
        )
        return errors, target.mask
    return ERRORS[error](outputs - target.values), target.mask
