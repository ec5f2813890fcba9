"""Errors averaged over channels, as t-PatchGNN's protocol reports them."""

from torch import Tensor

from datamodules.batch import Prediction, Target
from lit_models.metrics.base import Terms
from lit_models.metrics.errors import MaskedErrors


class MacroErrors(MaskedErrors):
    """`mse_macro` and `mae_macro`: the plain mean of the errors of the channels with any target.

    A rare channel counts as much as a common one, where `mse` and `mae` count each target once.
    """

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        """A mean of ratios needs each channel's total and count, so these are [B, K]."""
        error = (prediction.mean.double() - target.values).abs().where(target.mask, 0.0)
        count = target.mask.sum(1)
        return {"mse_macro": (error.square().sum(1), count), "mae_macro": (error.sum(1), count)}

    def row_terms(self, prediction: Prediction, target: Target) -> Terms:
        return {}

    def compute(self) -> dict[str, Tensor]:
        scored = self.count > 0
        mse, mae = (self.sums[:2, scored] / self.count[scored]).mean(1)
        return {"mse_macro": mse, "mae_macro": mae}
