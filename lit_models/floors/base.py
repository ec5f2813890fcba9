"""The base of the forecasting floors: a point prediction, and its sampled form."""

from typing import ClassVar

import torch
from pydantic import PositiveInt
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo
from lit_models.estimator import Estimator
from lit_models.layers.noise import Noise

MOST_WINDOWS = 256


class Floor(Estimator):
    """A floor writes `point`, and `learn` if it has something to fit.

    Its sampled form adds to that point a sum of its residuals on the validation windows, each
    with a standard normal weight (the multiplier bootstrap). The paths are thus Gaussian, with the
    residuals' own second moments between channels and between lead times, even if validation has
    few windows. Its validation score is in-sample.

    Args:
        info: The data set's description.
        sampled: Predict sample paths, so that a table of CRPS has an honest floor.
        samples: Paths drawn for a test prediction.
    """

    floor: ClassVar[bool] = True

    def __init__(self, info: DataInfo, *, sampled: bool = False, samples: PositiveInt = 100):
        super().__init__(info)
        self.sampled, self.samples, self.paths = sampled, samples, samples
        self.fixed_horizon = self.fixed_horizon or sampled
        self.skips_prepare = not sampled and type(self).learn is Floor.learn

    def point(self, series: Series, query: Query) -> Tensor:
        """The prediction [B, Q, D]."""
        raise NotImplementedError

    def learn(self, train: Batches, val: Batches) -> None:
        """Fit what `point` needs."""

    def prepare(self, train: Batches, val: Batches) -> None:
        self.learn(train, val)
        if self.sampled:
            self.fitted["residuals"] = self._residuals(val)

    def predict(self, series: Series, query: Query) -> Prediction:
        mean = self.point(series, query)
        if not self.sampled:
            return Prediction(mean)
        residuals = self.fitted["residuals"].to(mean)
        leads = torch.arange(mean.shape[1], device=mean.device).clamp(max=residuals.shape[1] - 1)
        weights = Noise(query, training=False).normal(self.paths, len(residuals))  # [B, S, n]
        return Prediction(mean, mean + torch.einsum("bsn,nqd->sbqd", weights, residuals[:, leads]))

    def _residuals(self, val: Batches) -> Tensor:
        """[n, Q, D], 0 where unobserved, and scaled so that their squares sum to the variance."""
        parts = []
        for batch in val:
            series, query, (values, mask), *_ = batch.cleaned()
            errors = (values - self.point(series, query)).where(mask, torch.nan)
            missing_rows = self.info.horizon - errors.shape[1]
            parts.append(functional.pad(errors, (0, 0, 0, missing_rows), value=torch.nan))
        residuals = torch.cat(parts)
        residuals = residuals[:: -(-len(residuals) // MOST_WINDOWS)]
        return residuals.nan_to_num() / (~residuals.isnan()).sum(0).clamp(min=1).sqrt()
