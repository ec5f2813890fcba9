"""The linear floor: ridge regression on trailing means and last values."""

from collections.abc import Iterator
from typing import Any, ClassVar

import torch
from torch import Tensor

from datamodules.batch import Batches, Query, Series
from datamodules.info import Covariate, DataInfo, Task
from lit_models.floors.base import Floor
from lit_models.layers.sequences import last_observed, last_time, masked_mean, trailing_mean

WINDOWS = (3, 7, 14, 30)
PENALTIES = tuple(10.0 ** (power / 2) for power in range(-4, 13))
MOST_LEADS = 32
MOST_MIXED_CHANNELS = 40


class LeastSquares(Floor):
    """Ridge regressions for each channel, on the features that `designs` gives.

    Validation chooses the penalty. It solves from running sums, not with scikit-learn, so memory
    does not grow with the data.
    """

    regressions = 1  # L, for each channel

    def designs(self, series: Series, query: Query) -> Iterator[tuple[int, Tensor, Tensor]]:
        """A regression's number, its query rows [B, Q] and their features [n, D or 1, F], in turn.

        The features are in double precision, and the first is 1.
        """
        raise NotImplementedError

    def learn(self, train: Batches, val: Batches) -> None:
        (gram, moment), (val_gram, val_moment) = self._sums(train), self._sums(val)
        ridge = torch.eye(gram.shape[-1], dtype=gram.dtype, device=gram.device)
        ridge[0, 0] = 1e-9  # the intercept goes free, yet a lead without targets stays solvable

        def validation_error(weights: Tensor) -> float:  # up to a constant
            return float((weights * (val_gram @ weights - 2 * val_moment)).sum())

        fits = (torch.linalg.solve(gram + penalty * ridge, moment) for penalty in PENALTIES)
        self.fitted["weights"] = min(fits, key=validation_error)[..., 0]  # [L, D, F]

    def point(self, series: Series, query: Query) -> Tensor:
        weights = self.fitted["weights"].to(series.values.device)
        mean = weights.new_zeros(*query.times.shape, len(self.info.channels))
        for lead, rows, features in self.designs(series, query):
            mean[rows] = (features * weights[lead]).sum(-1)
        return mean.to(series.values.dtype)

    def _sums(self, batches: Batches) -> tuple[Tensor, Tensor]:
        """X'X [L, D, F, F] and X'y [L, D, F, 1] over the observed targets."""
        gram = moment = None
        for batch in batches:
            series, query, (values, mask), *_ = batch.cleaned()
            for lead, rows, features in self.designs(series, query):
                design = (features * mask[rows][..., None]).transpose(0, 1)  # [D, n, F]
                if gram is None or moment is None:
                    channels, _, width = design.shape
                    gram = design.new_zeros(self.regressions, channels, width, width)
                    moment = design.new_zeros(self.regressions, channels, width, 1)
                gram[lead] += design.mT @ design
                moment[lead] += design.mT @ values[rows].T[..., None].double()
        assert gram is not None and moment is not None
        return gram, moment


class Linear(LeastSquares):
    """Ridge regression on each channel's last value, its trailing means and its context mean.

    Each channel and lead time has its own regression, fitted on its observed targets. It reads
    the features of all channels, or only its own when there are more than 40, and any covariates.
    Beyond 32 lead times, neighbouring ones share a regression. Validation chooses the penalty.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    reads_covariates: tuple[Covariate, ...] = ("calendar", "static")
    fixed_horizon = True

    def __init__(self, info: DataInfo, **shared: Any) -> None:
        super().__init__(info, **shared)
        self.regressions = min(info.horizon, MOST_LEADS)

    def designs(self, series: Series, query: Query) -> Iterator[tuple[int, Tensor, Tensor]]:
        steps = (query.times - last_time(series)[:, None]) / self.info.time_step
        leads = ((steps.round() - 1) * self.regressions / self.info.horizon).long()
        leads = leads.clamp(0, self.regressions - 1)
        summary = _summary(series, self.info.steps).double()
        for lead in leads[query.valid].unique().tolist():
            rows = (leads == lead) & query.valid
            features = summary[rows.nonzero()[:, 0]]
            if query.calendar is not None:
                features = _append(features, query.calendar[rows])
            yield lead, rows, features


def _summary(series: Series, context: int) -> Tensor:
    """[B, D or 1, F]: a constant, then the means, the last values and static covariates."""
    means = [masked_mean(series.values, series.mask, 1)]
    for rows in reversed([rows for rows in WINDOWS if rows < context]):  # others repeat the mean
        mean, found = trailing_mean(series, rows)
        means.append(mean.where(found, means[-1]))
    features = torch.stack([*means, last_observed(series)], -1)
    if features.shape[1] <= MOST_MIXED_CHANNELS:
        features = features.flatten(1)[:, None]
    features = torch.cat([torch.ones_like(features[..., :1]), features], -1)
    return features if series.static is None else _append(features, series.static)


def _append(features: Tensor, covariates: Tensor) -> Tensor:
    return torch.cat([features, covariates[:, None].expand(-1, features.shape[1], -1)], -1)
