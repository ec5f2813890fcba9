"""The utility score of the PhysioNet 2019 challenge (Reyna et al. 2020)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lit_models.metrics.definitions.base import Metric

if TYPE_CHECKING:
    from torch import Tensor

    from datamodules.batch import Prediction, Target
    from datamodules.info import DataInfo

FALSE_ALARM = -0.05
LABEL_LEAD = 6  # hours by which the first positive label precedes the onset


class Utility(Metric):
    """What hourly alarms gain over silence, as a share of what the best alarms gain.

    An alarm is a probability of sepsis over one half.
    """

    title, shown, higher_is_better, perfect = "Utility", True, True, 1.0

    def serves(self, info: DataInfo) -> bool:
        return self.key in info.extra_metrics

    def terms(
        self, prediction: Prediction, target: Target, info: DataInfo
    ) -> tuple[Tensor, Tensor]:
        scored = target.mask[..., 0]
        positive = (target.values[..., 0] == 1) & scored
        hour = scored.new_ones(scored.shape[1]).double().cumsum(0) - 1
        after_onset = hour - positive.byte().argmax(1, keepdim=True) - LABEL_LEAD
        early, late = ((after_onset + 12) / 6).clamp(min=FALSE_ALARM), (3 - after_onset) / 9
        silence = (-2 * (after_onset + 6) / 9).clamp(max=0)
        gain = (early.minimum(late) - silence) * (after_onset <= 3)
        gain = gain.where(positive.any(1, keepdim=True), FALSE_ALARM) * scored
        return gain * (prediction.mean[..., 1] > 0.5), gain.clamp(min=0)
