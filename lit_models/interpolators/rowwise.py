"""The base of imputers that see a table: each time is a row, and the order of rows is ignored."""

from typing import ClassVar

from pydantic import PositiveInt
from torch import Tensor

from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.layers.grid import spread_sample
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import take


class RowImputer(Estimator):
    """Fills each row's gaps from the rest of that row, by what it learnt from training inputs.

    Args:
        info: The data set's description.
        rows: About how many training rows are used, in series spread evenly over the split.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("interpolate",)

    def __init__(self, info: DataInfo, *, rows: PositiveInt = 20_000) -> None:
        super().__init__(info)
        self.rows = rows

    def table(self, batches: Batches) -> tuple[Tensor, Tensor]:
        """The values and the mask [N, D] of the rows to learn from."""
        series = spread_sample(batches, self.rows)
        used = series.mask.any(-1)
        return series.values[used], series.mask[used]

    def fill(self, values: Tensor, mask: Tensor) -> Tensor:
        """Rows [N, D], on the CPU, with estimates in place of the 0 under each false mask."""
        raise NotImplementedError

    def predict(self, series: Series, query: Query) -> Prediction:
        rows = row_at(series, query.times)
        values, mask = (
            take(part, rows).flatten(0, 1).cpu() for part in (series.values, series.mask)
        )
        return Prediction(self.fill(values, mask).to(series.values).unflatten(0, rows.shape))
