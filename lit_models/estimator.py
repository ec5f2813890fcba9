"""The base of models that are fitted in one go, or not at all."""

from typing import Any, ClassVar

from torch import Tensor

from datamodules.batch import Batch
from datamodules.info import DataInfo
from lit_models.base import Model


class Estimator(Model):
    """A classical model: it writes `prepare` to fit and `predict`, and takes no gradient step.

    Whatever it learns goes into `fitted`, as tensors, so that a checkpoint holds no pickle.
    """

    trains: ClassVar[bool] = False
    seeded: ClassVar[bool] = False

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.automatic_optimization = False
        self.fitted: dict[str, Tensor] = {}

    def get_extra_state(self) -> dict[str, Tensor]:
        return self.fitted

    def set_extra_state(self, state: dict[str, Tensor]) -> None:
        self.fitted = dict(state)

    def configure_optimizers(self) -> None:
        return None

    def training_step(self, batch: Batch, index: int) -> Any:
        self.trainer.should_stop = True  # Lightning then validates once, and ends the fit
