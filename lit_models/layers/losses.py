"""Masked losses and the densities that go into them."""

import math

import torch
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Target
from datamodules.info import Task
from lit_models.layers.sequences import masked_mean

LOG_TWO_PI = math.log(2 * math.pi)


def supervised_loss(outputs: Tensor, target: Target, task: Task, logits: bool = False) -> Tensor:
    """Cross-entropy or squared error, averaged over the observed targets.

    For labels, `outputs` [B, Q, K] are probabilities unless they are `logits`.
    """
    if task == "classify":
        log_p = outputs.log_softmax(-1) if logits else outputs.clamp(min=1e-12).log()
        return -masked_mean(log_p.gather(-1, target.values[..., :1].long()), target.mask[..., :1])
    if task == "multilabel":
        errors = functional.binary_cross_entropy_with_logits(
            outputs if logits else outputs.logit(1e-6), target.values, reduction="none"
        )
        return masked_mean(errors, target.mask)
    return masked_mean((outputs - target.values).square(), target.mask)


def gaussian_nll(values: Tensor, mean: Tensor, log_variance: Tensor) -> Tensor:
    """-log N(values; mean, variance), for each element."""
    return 0.5 * ((values - mean).square() * torch.exp(-log_variance) + log_variance + LOG_TWO_PI)


def gaussian_kl(mean_q: Tensor, log_var_q: Tensor, mean_p: Tensor, log_var_p: Tensor) -> Tensor:
    """KL(q || p) between two Gaussians, for each element."""
    log_ratio = log_var_q - log_var_p
    gap = (mean_q - mean_p).square() * torch.exp(-log_var_p)
    return 0.5 * (log_ratio.exp() + gap - log_ratio - 1)
