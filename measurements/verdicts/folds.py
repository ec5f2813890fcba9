"""Simulated cross-validation, in which ridge regressions are really fitted for each fold."""

from typing import Literal, NamedTuple

import numpy as np
from scipy.signal import lfilter

from benchmark.analysis.differences import Evidence
from benchmark.analysis.folds import pooled_jackknife
from benchmark.analysis.jackknife import jackknife
from datamodules.info import Folding
from measurements.verdicts.one_table import called_worse

FOLDS = 5


class Folds(NamedTuple):
    """Each model reads features of its own, and all the features say equally much."""

    kind: Literal["disjoint", "overlapping", "rolling"] = "disjoint"
    models: int = 2
    units: int = 300
    features: int = 5  # for each model

    def share_called_worse(self, tables: int, handicap: float = 0.0) -> float:
        """Of tables with any model called worse; or with the last, if its features are noisy."""
        rng = np.random.default_rng(0)
        called = [self._called_worse(rng, handicap) for _ in range(tables)]
        last = self.models - 1
        return float(np.mean([last in each if handicap else bool(each) for each in called]))

    def _called_worse(self, rng, handicap):
        rolling = self.kind == "rolling"
        features = rng.normal(size=(self.models, self.units, self.features))
        weights = np.ones_like(features)
        if rolling:  # the features persist, and what they say drifts
            features = lfilter([0.75**0.5], [1, -0.5], features, axis=1)
            weights += lfilter([0.1], [1, -0.98], rng.normal(size=features.shape), axis=1)
        signal = (features * weights).sum((0, 2)) / (self.models * self.features) ** 0.5
        truth = signal + 0.5 * rng.normal(size=self.units)
        features[-1] += handicap * rng.normal(size=features[-1].shape)
        splits = self._splits(rng)
        overlap = 0.1 if self.kind == "overlapping" else 0.0
        folding = Folding(count=FOLDS, rolling=rolling, overlap=overlap)
        models = [_evidence(own, truth, splits, folding) for own in features]
        return called_worse(models, self.units)

    def _splits(self, rng):
        units = np.arange(self.units)
        if self.kind == "rolling":
            tests = np.array_split(units[self.units // 2 :], FOLDS)
            return [(units[: test[0]], test) for test in tests]
        tests = np.array_split(units, FOLDS)
        if self.kind == "overlapping":
            tests = [rng.permutation(units)[: self.units // 10] for _ in tests]
        return [(np.setdiff1d(units, test), test) for test in tests]


def _evidence(features, truth, splits, folding):
    parts, scores = [], []
    for train, test in splits:
        known = features[train]
        weights = np.linalg.solve(known.T @ known + np.eye(known.shape[1]), known.T @ truth[train])
        errors = np.square(features[test] @ weights - truth[test])
        terms = np.stack([errors, np.ones(len(test))], 1)
        parts.append(jackknife({"unit": np.arange(len(test)), "terms/mse": terms}, "mse"))
        scores.append(errors.mean())
    pooled = pooled_jackknife(parts, scores, [1] * FOLDS, "mse", folding)
    by_period = np.array(scores) if folding.rolling else None
    return Evidence(np.mean(scores, keepdims=True), pooled.left_out, False, by_period)


WORLDS = {
    "Five folds of 300 units": Folds(),
    "The same, with 30 features a model": Folds(features=30),
    "Five folds of 60 units": Folds(units=60),
    "Five folds of 1,000 units, four models": Folds(models=4, units=1000),
    "Five random tenths of 1,000 units": Folds("overlapping", units=1000),
    "Five rolling origins over 1,000 steps": Folds("rolling", units=1000),
}
