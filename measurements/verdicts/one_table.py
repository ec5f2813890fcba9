"""Simulated tables on one test split: their marks, and the answer of `--against`."""

from typing import NamedTuple

import numpy as np

from benchmark.analysis.claims import first_is_best
from benchmark.analysis.differences import Evidence, behind_best


class World(NamedTuple):
    """Models whose errors on consecutive units follow an AR(1) series of their own."""

    rivals: int = 1
    units: int = 28
    autocorrelation: float = 0.0
    seed_noise: float = 0.0  # the deviation of a mean over three seeds, over the test split's
    seeds: int = 3
    last_seeds: int = 3  # of the last model
    skewed: bool = False  # squared errors, and models whose seeds vary unequally

    def share_called_worse(self, tables: int, gap: float = 0.0) -> float:
        """Of tables with any model called worse; or, with a gap, with that model called worse.

        The last model is behind by `gap` standard errors of a difference.
        """
        rng = np.random.default_rng(0)
        called = [called_worse(self._models(rng, gap), self.units) for _ in range(tables)]
        return float(np.mean([self.rivals in each if gap else bool(each) for each in called]))

    def share_answered(self, answer: str, tables: int, gap: float = 0.0) -> float:
        """Of tables with this answer on the last model, which is behind by `gap` as above."""
        rng = np.random.default_rng(0)
        claims = (
            first_is_best(self._models(rng, gap)[::-1], self.units, labelled=False)
            for _ in range(tables)
        )
        return float(np.mean([claim.answer == answer for claim in claims]))

    def _models(self, rng: np.random.Generator, gap: float) -> list[Evidence]:
        count, rho = self.rivals + 1, self.autocorrelation
        step = rho**0.5 if self.skewed else rho  # squaring a normal series squares its correlation
        errors = rng.normal(size=(count, self.units))
        for unit in range(1, self.units):
            errors[:, unit] = step * errors[:, unit - 1] + (1 - step**2) ** 0.5 * errors[:, unit]
        if self.skewed:
            errors = errors**2 / 2**0.5
        split_error = ((1 + rho) / (1 - rho) / self.units) ** 0.5
        errors[-1] += gap * split_error * (2 + 2 * self.seed_noise**2) ** 0.5
        models = []
        for own, seeds in zip(errors, [self.seeds] * self.rivals + [self.last_seeds], strict=True):
            deviation = self.seed_noise * split_error * 3**0.5
            deviation *= np.exp(rng.normal(-0.25, 0.5)) if self.skewed else 1
            scores = own.mean() + rng.normal(0, deviation, seeds)
            models.append(Evidence(scores, (own.sum() - own) / (self.units - 1), erratic=True))
        return models


def called_worse(models: list[Evidence], units: int, labelled: bool = False) -> list[int]:
    """The positions of the models whose interval is above 0."""
    order = np.argsort([model.scores.mean() for model in models])
    found = behind_best([models[at] for at in order], units, labelled)
    return [at for at, difference in zip(order[1:], found, strict=True) if difference.low > 0]


WORLDS = {
    "28 independent units": World(),
    "Autocorrelation 0.5": World(autocorrelation=0.5),
    "Seed noise, 3 times the split's": World(seed_noise=3),
    "Ten rivals": World(rivals=10),
    "Ten rivals, autocorrelation 0.5": World(10, 28, 0.5),
    "Ten rivals, autocorrelation 0.5, seed noise 1": World(10, 28, 0.5, 1),
    "Ten rivals, autocorrelation 0.5, seed noise 3": World(10, 28, 0.5, 3),
    "The same with two seeds": World(10, 28, 0.5, 3, 2, 2),
    "The same with five seeds": World(10, 28, 0.5, 3, 5, 5),
    "The same, the last model with one seed": World(10, 28, 0.5, 3, last_seeds=1),
    "Ten rivals, autocorrelation 0.5, seed noise 1, skewed": World(10, 28, 0.5, 1, skewed=True),
    "Ten rivals, autocorrelation 0.5, 100 units": World(10, 100, 0.5),
    "Autocorrelation 0.5, 10 units": World(1, 10, 0.5),
    "Autocorrelation 0.8": World(autocorrelation=0.8),
}

AGAINST = [
    "28 independent units",
    "Autocorrelation 0.5",
    "Seed noise, 3 times the split's",
    "Ten rivals",
    "Ten rivals, autocorrelation 0.5, seed noise 1",
    "Ten rivals, autocorrelation 0.5, seed noise 1, skewed",
    "Ten rivals, autocorrelation 0.5, 100 units",
]
