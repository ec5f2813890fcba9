"""What the covariates alone say of each channel, for a state-space model to leave aside."""

import torch
from torch import Tensor, nn

from datamodules.batch import Batch, Batches, Prediction, Query, Series, Target
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates

HARMONICS = 3
PENALTIES = (1e-3, 1e-2, 1e-1, 1.0, 10.0)  # for each reading


class Season(nn.Module):
    """A ridge regression of each channel on harmonics of the calendar and on the other covariates.

    A model is given what the regression leaves, and the regression is added to its prediction.
    It is fitted once and then frozen: learnt with the model, it stays near 0, since the latent
    states explain the same variation sooner. Validation chooses the penalty.

    Args:
        info: The data set's description.
        used: Without it, or on data with no covariates, this changes nothing and has no state.
    """

    weights: Tensor  # [F, D]

    def __init__(self, info: DataInfo, used: bool) -> None:
        super().__init__()
        self.forecasts, self.used = info.task == "forecast", used and bool(info.covariates)
        self.known = len(info.known)  # the calendar's first columns, which are no cycles
        if self.used:
            dates = torch.zeros(info.calendar - self.known)
            features = len(harmonics(dates)) + self.known + info.static
            self.register_buffer("weights", torch.zeros(features, len(info.channels)))

    def fit(self, train: Batches, val: Batches) -> None:
        """Fit it to the training inputs, and to the targets too if they are forecasts."""
        if not self.used:
            return
        (gram, moment), (val_gram, val_moment) = self._moments(train), self._moments(val)
        # The first feature is 1, so the first entry of a Gram matrix counts the readings.
        ridge = gram[:, :1, :1].clamp(min=1) * torch.eye(gram.shape[1], device=gram.device)
        fits = [torch.linalg.solve(gram + penalty * ridge, moment) for penalty in PENALTIES]
        best = min(fits, key=lambda fit: float((fit * (val_gram @ fit - 2 * val_moment)).sum()))
        self.weights.copy_(best[..., 0].T)

    def removed(self, series: Series) -> Series:
        """The series less the regression."""
        if not self.used:
            return series
        return series._replace(values=series.values - self(series, series)).cleaned()

    def removed_from(self, batch: Batch) -> Batch:
        """The batch with the regression taken from its inputs and its targets."""
        if not self.used:
            return batch
        target = batch.target._replace(values=batch.target.values - self(batch.series, batch.query))
        return batch._replace(series=self.removed(batch.series), target=target.cleaned())

    def restored(self, prediction: Prediction, series: Series, query: Query) -> Prediction:
        """A prediction of what the regression leaves, as one of the values."""
        if not self.used:
            return prediction
        mean, samples, offset = prediction.mean, prediction.samples, self(series, query)
        samples = None if samples is None else samples + offset
        return prediction._replace(mean=mean + offset, samples=samples)

    def forward(self, series: Series, rows: Series | Query) -> Tensor:
        """The regression [B, T, D] at the rows of the series itself or of its query."""
        return self._features(series, rows) @ self.weights.to(series.values.dtype)

    def _features(self, series: Series, rows: Series | Query) -> Tensor:
        """[B, T, F]: 1, the harmonics, the known inputs and the static values."""
        calendar = row_covariates(rows.calendar, None, rows.times)
        others = row_covariates(calendar[..., : self.known], series.static, rows.times)
        return torch.cat([harmonics(calendar[..., self.known :]), others], -1)

    def _moments(self, batches: Batches) -> tuple[Tensor, Tensor]:
        """For each channel, X'X [D, F, F] and X'y [D, F, 1] over its readings."""
        size, channels = self.weights.shape
        gram = torch.zeros(channels, size, size, dtype=torch.float64, device="cpu")
        moment = torch.zeros_like(gram[..., :1])
        for batch in batches:
            series, query, target, *_ = batch.cleaned()
            parts: list[tuple[Series | Query, Series | Target]] = [(series, series)]
            if self.forecasts:
                parts.append((query, target))
            for rows, readings in parts:
                features = self._features(series, rows).double()
                products = features[..., None] * features[..., None, :]
                gram += torch.einsum("btd,btfg->dfg", readings.mask.double(), products)
                moment[..., 0] += torch.einsum("btd,btf->df", readings.values.double(), features)
        return gram, moment


def harmonics(calendar: Tensor) -> Tensor:
    """[..., F]: 1, a calendar [..., C] of sines and then cosines, and their higher harmonics."""
    cycles = calendar.shape[-1] // 2
    sine, cosine = calendar[..., :cycles], calendar[..., cycles : 2 * cycles]
    features, sines, cosines = [calendar.new_ones(*calendar.shape[:-1], 1), calendar], sine, cosine
    for _ in range(HARMONICS - 1):
        sines, cosines = sines * cosine + cosines * sine, cosines * cosine - sines * sine
        features += [sines, cosines]
    return torch.cat(features, -1)
