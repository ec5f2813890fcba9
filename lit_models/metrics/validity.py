"""What a prediction must be, before any score of it can mean something."""

import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo

SUM_TOLERANCE, SUM_TOLERANCE_IN_16_BITS = 1e-3, 2e-2


def check_prediction(prediction: Prediction, target: Target, info: DataInfo) -> None:
    """Raise unless it is finite, and a distribution, in every row that has a target."""
    mean, samples, std = prediction
    if mean.shape != (*target.mask.shape[:2], len(info.outputs)):
        raise ValueError(f"A prediction of shape {mean.shape} is not [B, Q, K].")
    if samples is not None and (samples.shape[1:] != mean.shape or not len(samples)):
        raise ValueError(f"Samples of shape {samples.shape} are not [S, B, Q, K].")
    rows = target.mask.any(-1, keepdim=True)

    def holds(condition: Tensor, where: Tensor = rows) -> bool:
        return bool((condition | ~where).all())

    if not holds(mean.isfinite()):
        raise FloatingPointError("a prediction is not finite")
    if info.has_labels:
        rounded = mean.element_size() == 2 or torch.is_autocast_enabled(mean.device.type)
        tolerance = SUM_TOLERANCE_IN_16_BITS if rounded else SUM_TOLERANCE
        if not holds((mean >= 0) & (mean <= 1 + tolerance)):
            raise ValueError("a predicted probability is not between 0 and 1")
        total = mean.float().sum(-1, keepdim=True)
        if info.task == "classify" and not holds((total - 1).abs() <= tolerance):
            raise ValueError("the predicted probabilities of the classes do not add up to 1")
        return
    if std is not None and not holds(std.isfinite() & (std > 0), target.mask):
        raise ValueError("a predicted deviation is not a positive number")
    if samples is not None and not holds(
        samples.sum(0, dtype=torch.float32).isfinite(), target.mask
    ):
        raise FloatingPointError("a sampled path is not finite")
