"""Starting DGM²'s clusters from the training rows, and counting those that it goes on to use."""

import warnings

import torch
from torch import Tensor

from datamodules.batch import Batches
from lit_models.base import Model
from lit_models.mixture.imputation import KernelImputation
from lit_models.mixture.kmeans import kmeans, sampled_rows
from lit_models.workings import Mechanism

USED_SHARE = 0.05  # of an even share of the rows: 0.1 % with 50 clusters
COLLAPSED_BELOW = 0.25  # of the clusters


class PreparedStart(Model):
    """Sets the means, any learnt variances and Eq. 3's ρ before the first gradient step."""

    impute: KernelImputation
    means: Tensor
    log_variance: Tensor | None
    basis: Tensor
    _random_state: Tensor

    def setup(self, stage: str) -> None:
        if stage == "fit" and not self.skips_prepare:
            if (self.basis != self.basis[0]).any():  # it is trained, and this fit continues
                self.skips_prepare = True
            elif getattr(self.trainer, "datamodule", None) is None:
                warnings.warn("Without a datamodule, DGM2's means start at random.", stacklevel=1)
                self.skips_prepare = True
        super().setup(stage)

    def prepare(self, train: Batches, val: Batches) -> None:
        if self.skips_prepare:
            return
        generator = torch.Generator().set_state(self._random_state)
        values, mask = sampled_rows(train, generator)
        self.impute.start_from(values, mask)
        if found := min(len(values), len(self.means)):
            self.means.data[:found], variances = kmeans(values, mask, found, generator)
            if self.log_variance is not None:
                self.log_variance.data[:found] = variances.log()


def clusters_used(totals: Tensor) -> Mechanism:
    """How many clusters have a fair share of the posterior's totals [k] over some rows."""
    used = int((totals > USED_SHARE * totals.mean()).sum())
    collapsed = used < COLLAPSED_BELOW * len(totals)
    return Mechanism(used, f"uses {used} of {len(totals)} clusters" if collapsed else None)
