"""The base of encoders: a model that writes `encode` and gets every task from the shared heads."""

from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal

import torch
from pydantic import Field
from torch import Tensor

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.errors import InputError
from datamodules.info import Covariate, DataInfo, Task
from lit_models.base import Model
from lit_models.layers.heads import ForecastHead, LabelHead, head_for
from lit_models.layers.noise import Noise
from lit_models.layers.quantiles import Quantiles
from lit_models.layers.sequences import at_last_row
from lit_models.search import OneOf, Space

Dropout = Annotated[float, Field(ge=0, lt=1)]


class Encoder(Model):
    """Encodes a series into states, from which a head predicts.

    Args:
        info: The data set's description.
        width: The size of a state.
        dropout: Dropout on the states, before the head.
        distribution: With `quantiles`, the head also gives 14 quantiles of each value, which are
            trained on the CRPS, and a prediction has samples of them. The mean keeps its own loss.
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

    def __init__(
        self,
        info: DataInfo,
        width: int,
        *,
        dropout: Dropout = 0.0,
        distribution: Literal["point", "quantiles"] = "point",
        **shared: Any,
    ) -> None:
        super().__init__(info, **shared)
        if distribution != "point" and info.has_labels:
            raise InputError(f"model.distribution is for values, and the task is {info.task}.")
        self._quantiles = Quantiles() if distribution == "quantiles" else None
        self.drop = torch.nn.Dropout(dropout)
        self.head = head_for(info, width, Quantiles.numbers if self._quantiles else 1)
        self.reads_every_row = info.per_step or info.task == "interpolate"  # or only the last

    @cached_property
    def reads_covariates(self) -> tuple[Covariate, ...]:  # type: ignore[override]
        """Those that its head reads, unless the model declares them itself."""
        return getattr(getattr(self, "head", None), "reads_covariates", ())

    def encode(self, series: Series) -> Tensor:
        """States [B, T, width], or one for each series [B, width]. Padding rows are ignored."""
        raise NotImplementedError

    def read_out(self, states: Tensor, series: Series, query: Query) -> Tensor:
        """Values or logits [B, Q, K] from what `encode` gave."""
        # These heads read only the last row, so drop the others before the slow dropout.
        if isinstance(self.head, ForecastHead | LabelHead) and not self.reads_every_row:
            states = at_last_row(states, series.lengths)
        outputs: Tensor = self.head(self.drop(states), series, query)
        return outputs

    def predict(self, series: Series, query: Query) -> Prediction:
        outputs = self._outputs(series, query)
        if self._quantiles:
            return self._quantiles.prediction(outputs, Noise(query, self.training), self.paths)
        if self.info.task == "classify":
            return Prediction(outputs.float().softmax(-1))
        return Prediction(outputs.float().sigmoid() if self.info.has_labels else outputs)

    def _refuse_unused_options(self) -> None:
        super()._refuse_unused_options()
        if not self._quantiles:
            return
        if self._has_own_objective or getattr(self.head, "numbers", 1) != Quantiles.numbers:
            raise InputError(
                f"model.distribution does not apply: {type(self).__name__} has a head or an "
                "objective of its own."
            )

    def _prediction_loss(self, batch: Batch) -> Tensor:
        outputs = self._outputs(batch.series, batch.query)
        if not self._quantiles:
            return self.target_loss(outputs, batch.target, logits=True)
        mean, quantiles = self._quantiles.split(outputs)
        return self.target_loss(mean, batch.target) + self._quantiles.crps(quantiles, batch.target)

    def _outputs(self, series: Series, query: Query) -> Tensor:
        if not (self.info.per_step and self.looks_ahead):
            return self.read_out(self.encode(series), series, query)
        prefixes = (series.head(steps + 1) for steps in range(series.times.shape[1]))
        states = [at_last_row(self.encode(prefix), prefix.lengths) for prefix in prefixes]
        return self.read_out(torch.stack(states, 1), series, query)
