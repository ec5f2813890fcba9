"""The base of encoders: a model that writes `encode` and gets every task from the shared heads."""

from typing import Annotated, Any, ClassVar

import torch
from pydantic import Field
from torch import Tensor

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.heads import ForecastHead, LabelHead, head_for
from lit_models.layers.losses import supervised_loss
from lit_models.layers.sequences import at_last_row
from lit_models.search import OneOf, Space

Dropout = Annotated[float, Field(ge=0, lt=1)]


class Encoder(Model):
    """Encodes a series into states, from which a head predicts.

    Args:
        info: The data set's description.
        width: The size of a state.
        dropout: Dropout on the states, before the head.
    """

    tasks: ClassVar[tuple[Task, ...]] = (
        "forecast",
        "interpolate",
        "classify",
        "multilabel",
        "regress",
    )
    search: ClassVar[Space] = {"dropout": OneOf((0.0, 0.1, 0.3))}
    # Set this if a state depends on later rows, or if `encode` gives one state a series. Labels
    # at each step are then predicted from each prefix in turn: slow, but blind to the future.
    looks_ahead: bool = False

    def __init__(self, info: DataInfo, width: int, *, dropout: Dropout = 0.0, **shared: Any):
        super().__init__(info, **shared)
        self.drop = torch.nn.Dropout(dropout)
        self.head = head_for(info, width)
        self.reads_every_row = info.per_step or info.task == "interpolate"  # or only the last

    def encode(self, series: Series) -> Tensor:
        """States [B, T, width], or one for each series [B, width]. Padding rows are ignored."""
        raise NotImplementedError

    def read_out(self, states: Tensor, series: Series, query: Query) -> Tensor:
        """Values or logits [B, Q, K] from what `encode` gave."""
        # Dropout is slow, so it is spared the other rows. A model's own head may read them.
        if isinstance(self.head, ForecastHead | LabelHead) and not self.reads_every_row:
            states = at_last_row(states, series.lengths)
        outputs: Tensor = self.head(self.drop(states), series, query)
        return outputs

    def predict(self, series: Series, query: Query) -> Prediction:
        outputs = self._outputs(series, query)
        if self.info.task == "classify":
            return Prediction(outputs.float().softmax(-1))
        return Prediction(outputs.float().sigmoid() if self.info.has_labels else outputs)

    def loss(self, batch: Batch) -> Tensor:
        outputs = self._outputs(batch.series, batch.query)
        return supervised_loss(outputs, batch.target, self.info.task, logits=True)

    def _outputs(self, series: Series, query: Query) -> Tensor:
        if not (self.info.per_step and self.looks_ahead):
            return self.read_out(self.encode(series), series, query)
        prefixes = (series.head(steps + 1) for steps in range(series.times.shape[1]))
        states = [at_last_row(self.encode(prefix), prefix.lengths) for prefix in prefixes]
        return self.read_out(torch.stack(states, 1), series, query)
