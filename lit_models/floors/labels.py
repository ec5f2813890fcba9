"""The constant and linear floors for classes, labels and regression targets."""

import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

import numpy as np
import torch
from pydantic import PositiveInt
from torch import Tensor
from torch.nn.functional import cross_entropy, mse_loss

from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.floors.summary import Rows, activated, label_covariates, label_features, label_table
from lit_models.layers.losses import ClassWeights, TargetLoss
from lit_models.metrics.definitions.labels import indicators

PENALTIES = tuple(10.0 ** (power / 2) for power in range(8, -5, -1))  # strongest first
PATIENCE = 2  # weaker penalties that may do worse on validation before the search ends
ABSENT_LOGIT = -30.0  # of a class or label that training never showed
CLIP = 10.0  # deviations: one wild value must not decide a prediction


class Majority(Estimator):
    """The frequency of each class or label in training, whatever the input."""

    tasks: ClassVar[tuple[Task, ...]] = ("classify", "multilabel")
    floor: ClassVar[bool] = True

    def prepare(self, train: Batches, val: Batches) -> None:
        truths = (indicators(batch.target, self.info).flatten(0, 1) for batch in train)
        counts = [torch.stack([(truth == 1).sum(0), (truth >= 0).sum(0)]) for truth in truths]
        present, scored = torch.stack(counts).sum(0)
        self.fitted["frequency"] = present / scored.clamp(min=1)

    def predict(self, series: Series, query: Query) -> Prediction:
        frequency = self.fitted["frequency"].to(series.values)
        return Prediction(frequency.expand(*query.times.shape, -1))


class _OnSummaries(Estimator):
    """An affine map of the standardised summary features. Validation chooses its penalty.

    Args:
        info: The data set's description.
        max_rows: With more labelled rows than this, as at every hour of MIMIC-III, a fixed random
            draw of them is fitted on.
    """

    floor: ClassVar[bool] = True

    def __init__(self, info: DataInfo, *, max_rows: PositiveInt = 300_000) -> None:
        super().__init__(info)
        self.max_rows, self.reads_covariates = max_rows, label_covariates(info)

    def fit_output(self, train: Rows, val: Rows, column: int) -> Tensor:
        """Weights [F + 1, outputs], the intercept last, for one column of the targets."""
        raise NotImplementedError

    def prepare(self, train: Batches, val: Batches) -> None:
        self.target_loss.balance(train)
        tables = [label_table(part, self.info, self.max_rows) for part in (train, val)]
        features = torch.from_numpy(tables[0].features)
        center = features.nanmean(0).nan_to_num()
        scale = (features - center).square_().nanmean(0).sqrt()
        self.fitted = {"center": center, "scale": scale.where(scale > 1e-6, torch.inf)}
        for table in tables:
            self._standardise(torch.from_numpy(table.features))
        weights = [
            self.fit_output(tables[0].of_output(column), tables[1].of_output(column), column)
            for column in range(tables[0].targets.shape[1])
        ]
        self.fitted["weights"] = torch.cat(weights, 1).float()

    def predict(self, series: Series, query: Query) -> Prediction:
        features = self._standardise(label_features(series, query, self.info))
        outputs = _affine(features, self.fitted["weights"].to(features))
        return Prediction(activated(outputs, self.info))

    def _standardise(self, features: Tensor) -> Tensor:
        """In place. An undefined feature takes its training mean."""
        center, scale = (self.fitted[name].to(features) for name in ("center", "scale"))
        return features.sub_(center).div_(scale).nan_to_num_(0.0).clamp_(-CLIP, CLIP)


class Logistic(_OnSummaries):
    """scikit-learn's logistic regression on each channel's summary features and the covariates.

    The features are the first, last, lowest, highest and mean reading, their deviation and count,
    and the time since the last. A label at a step is predicted from the rows up to that step.

    Args:
        info: The data set's description.
        class_weights: As for a network. Validation chooses the penalty with the same weights.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("classify", "multilabel")

    def __init__(self, info: DataInfo, *, class_weights: ClassWeights | None = None, **shared: Any):
        super().__init__(info, **shared)
        self.target_loss = TargetLoss(info, class_weights=class_weights)

    def fit_output(self, train: Rows, val: Rows, column: int) -> Tensor:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.linear_model import LogisticRegression

        classes = len(self.info.outputs) if self.info.task == "classify" else 2
        shown = np.unique(train[1]).astype(int)
        base = torch.zeros(train[0].shape[1] + 1, classes)
        base[-1], base[-1, shown] = ABSENT_LOGIT, 0.0
        model = LogisticRegression(warm_start=True, max_iter=200)
        row_weights = self.target_loss.row_weights(train[1], column)

        def fit(penalty: float) -> Tensor:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)  # validation is the judge
                model.set_params(C=1 / penalty).fit(*train, sample_weight=row_weights)
            weights = base.clone()  # with two classes, scikit-learn has only the second's
            weights[:, shown[-len(model.coef_) :]] = _weights(model)
            return weights

        best = base
        if len(shown) > 1:
            features, labels = map(torch.from_numpy, val)
            by_class = self.target_loss.weights
            loss = partial(cross_entropy, weight=None if by_class is None else by_class[column])
            best = _best(map(fit, PENALTIES), features, labels.long(), loss)
        return best if self.info.task == "classify" else best.diff(dim=1)


class Ridge(_OnSummaries):
    """scikit-learn's ridge regression on the features of `logistic`."""

    tasks: ClassVar[tuple[Task, ...]] = ("regress",)

    def fit_output(self, train: Rows, val: Rows, column: int) -> Tensor:
        from sklearn import linear_model

        if not len(train[1]):
            return torch.zeros(train[0].shape[1] + 1, 1)
        fits = (_weights(linear_model.Ridge(penalty).fit(*train)) for penalty in PENALTIES)
        features, targets = map(torch.from_numpy, val)
        return _best(fits, features, targets[:, None], mse_loss)


def _best(fits: Iterable[Tensor], features: Tensor, targets: Tensor, loss: Any) -> Tensor:
    """The weights with the least validation loss. Fitting stops once that has clearly passed."""
    tried: list[tuple[float, int, Tensor]] = []
    for position, weights in enumerate(fits):
        error = float(loss(_affine(features, weights), targets, reduction="sum"))
        tried.append((error, position, weights))
        if position - min(tried)[1] >= PATIENCE:
            break
    return min(tried)[2]


def _weights(model: Any) -> Tensor:
    columns = np.column_stack([np.atleast_2d(model.coef_), np.atleast_1d(model.intercept_)])
    return torch.from_numpy(columns.T).float()


def _affine(features: Tensor, weights: Tensor) -> Tensor:
    return features @ weights[:-1] + weights[-1]
