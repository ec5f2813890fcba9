"""Cross-validation, for data whose units can be dealt into folds."""

from typing import Any

from pydantic import NonNegativeInt

from datamodules.arrays import Array
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.fingerprint import tracks_digest
from datamodules.info import Folding
from datamodules.options import FoldCount
from datamodules.samples import Samples
from datamodules.splitting import split_into_fold


class CrossValidated(DataModule):
    """A source that can test each of its units once, in folds, in place of its own split.

    Args:
        folds: Cross-validates over all the data, with 1/8 of each fold's rest for validation.
        fold: Which of the folds, from 0. Without it, `run` runs them all.
    """

    def __init__(
        self, *, folds: FoldCount | None = None, fold: NonNegativeInt = 0, **shared: Any
    ) -> None:
        super().__init__(**shared)
        if fold >= (folds or 1):
            raise InputError(f"data.fold={fold} counts from 0, and needs more data.folds.")
        self._folds, self._fold = folds, fold

    def _fold_parts(self, units: Array, strata: Array | None = None) -> list[Array]:
        """Positions among `units` of this fold's training, validation and test samples."""
        assert self._folds is not None
        return split_into_fold(units, self.rng("split"), self._folds, self._fold, strata)

    def _folding(self, samples: Samples) -> Folding | None:
        """What `DataInfo` says of the folds of these samples."""
        return Folding(count=self._folds, pool=tracks_digest(samples)) if self._folds else None

    def _refuse_with_folds(self, option: str) -> None:
        if self._folds:
            raise InputError(f"data.folds makes its own splits, so leave out {option}.")
