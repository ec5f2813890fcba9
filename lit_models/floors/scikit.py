"""Any scikit-learn estimator as a model."""

from typing import Any

import numpy as np
import torch
from pydantic import PositiveInt
from torch import Tensor

from datamodules.arrays import Array
from datamodules.errors import InputError, require
from datamodules.info import DataInfo
from lit_models.floors.summary import Rows
from lit_models.floors.tabular import Tabular


class SklearnModel(Tabular):
    """A scikit-learn estimator on the features of `xgboost`. A subclass writes `estimator`.

    An undefined feature is NaN if the estimator's tags allow that, and else its training mean.

    Args:
        info: The data set's description.
        max_rows: With more training targets than this, a fixed random draw of them is fitted on.
    """

    def __init__(self, info: DataInfo, *, max_rows: PositiveInt = 300_000) -> None:
        super().__init__(info, max_rows=max_rows)
        require("skops", "skops")

    def estimator(self) -> Any:
        """An unfitted regressor; or a classifier, if `self.info.has_labels`."""
        raise NotImplementedError

    def fit_output(self, train: Rows, val: Rows, column: int) -> Any:
        from sklearn import base, dummy, impute, pipeline, utils

        estimator, labels = base.clone(self.estimator()), self.info.has_labels
        if labels != base.is_classifier(estimator) or labels != hasattr(estimator, "predict_proba"):
            wanted = "a classifier with predict_proba" if labels else "a regressor"
            raise InputError(
                f"The task {self.info.task} needs {wanted}, and {type(self).__name__} gives "
                f"{type(estimator).__name__}. Name the tasks that it serves in its `tasks`."
            )
        features, targets = train
        if len(np.unique(targets)) == 1:  # which many estimators refuse
            estimator = dummy.DummyClassifier() if labels else dummy.DummyRegressor()
        elif not utils.get_tags(estimator).input_tags.allow_nan:
            filler = impute.SimpleImputer(keep_empty_features=True)
            estimator = pipeline.make_pipeline(filler, estimator)
        return estimator.fit(features, targets.astype(int) if labels else targets)

    def outputs(self, features: Array) -> Tensor:
        columns = [self._answer(estimator, features) for estimator in self.fitted.values()]
        return torch.from_numpy(np.column_stack(columns))

    def _answer(self, estimator: Any, features: Array) -> Array:
        if not self.info.has_labels:
            return np.asarray(estimator.predict(features))
        classifies = self.info.task == "classify"
        chances = np.zeros((len(features), len(self.info.outputs) if classifies else 2))
        chances[:, estimator.classes_] = estimator.predict_proba(features)
        return chances if classifies else chances[:, 1]
