"""The base of state-space models that read covariates through a regression."""

import warnings
from typing import Any, ClassVar

from datamodules.batch import Batches
from datamodules.info import DataInfo
from lit_models.base import Model
from lit_models.layers.season import Season


class Seasonal(Model):
    """A model of what a regression on the covariates leaves. `season` takes it off and adds it.

    Args:
        info: The data set's description.
        covariates: If the data has a calendar or static values, add to the emission's mean a
            ridge regression on them, with three harmonics of each cycle. It is fitted first, and
            then frozen.
    """

    former_options: ClassVar[dict[str, Any]] = {"covariates": False}

    def __init__(self, info: DataInfo, *, covariates: bool = True, **shared: Any) -> None:
        super().__init__(info, **shared)
        self.season = Season(info, covariates)
        self.reads_covariates = ("calendar", "static") if covariates else ()

    def prepare(self, train: Batches, val: Batches) -> None:
        self.season.fit(train, val)

    def setup(self, stage: str) -> None:
        """A trainer that is given loaders goes on, if only the regression needs a data module."""
        loaders_only = getattr(self.trainer, "datamodule", None) is None
        self.skips_prepare = loaders_only and type(self).prepare is Seasonal.prepare
        super().setup(stage)
        if stage == "fit" and loaders_only and self.season.used and not self.season.weights.any():
            warnings.warn(
                f"{type(self).__name__} ignores the covariates. To fit them, call "
                "model.prepare(train, val) first, or use Trainer.fit(model, datamodule=...).",
                stacklevel=1,
            )
