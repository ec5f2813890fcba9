"""Simulated log errors of several models on several sources."""

from typing import NamedTuple

import numpy as np

from benchmark.analysis.skill import claim_over_sources, clearly_behind


class Sources(NamedTuple):
    """The first `equals` models are equally good, and any others far worse."""

    models: int = 8
    equals: int = 8
    sources: int = 10
    uneven: bool = False  # heavy tails, and models and sources that vary unequally

    def share_called_worse(self, tables: int, gap: float = 0.0) -> float:
        """Of tables with one of the equals called worse; or with the first, if it is behind."""
        behind = np.array([clearly_behind(each) for each in self._tables(tables, gap)])
        return float(behind[:, : 1 if gap else self.equals].any(1).mean())

    def share_refuted(self, tables: int, gap: float = 0.0) -> float:
        """Of tables in which `--against` finds that the first is not the best."""
        claims = map(claim_over_sources, self._tables(tables, gap))
        return float(np.mean([claim.answer == "no" for claim in claims]))

    def _tables(self, tables, gap):
        """[tables, M, S], with the first model behind by `gap` standard errors of a difference."""
        rng, shape = np.random.default_rng(0), (tables, self.models, self.sources)
        errors = rng.normal(size=shape)
        if self.uneven:
            sizes = rng.normal(-0.125, 0.35, (tables, self.models, 1))
            sizes = sizes + rng.normal(-0.125, 0.35, (tables, 1, self.sources))
            errors = rng.standard_t(4, shape) / 2**0.5 * np.exp(sizes)
        errors[:, self.equals :] += 10
        errors[:, 0] += gap * (2 / self.sources) ** 0.5
        return errors


WORLDS = {
    "Eight equal models, ten sources": Sources(),
    "The same, uneven": Sources(uneven=True),
    "Three equal models and five far worse": Sources(equals=3),
    "Two equal models and six far worse, uneven": Sources(equals=2, uneven=True),
    "Eight equal models, thirty sources, uneven": Sources(sources=30, uneven=True),
}
