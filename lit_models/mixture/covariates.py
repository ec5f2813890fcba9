"""How our DGM² reads covariates, which its paper does not have."""

from torch import Tensor, nn

from datamodules.batch import Query, Series
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates

COVARIATE_UNITS = 32


class CovariateLogits(nn.Module):
    """What a row's calendar and its series' static values add to the logits of each cluster."""

    def __init__(self, info: DataInfo, clusters: int) -> None:
        super().__init__()
        self.network = nn.Sequential(
            nn.Linear(info.calendar + info.static, COVARIATE_UNITS),
            nn.ReLU(),
            nn.Linear(COVARIATE_UNITS, clusters),
        )

    def forward(self, rows: Series | Query, static: Tensor | None) -> Tensor:
        """[B, T, k]."""
        logits: Tensor = self.network(row_covariates(rows.calendar, static, rows.times))
        return logits
