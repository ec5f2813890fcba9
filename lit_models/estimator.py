"""The base of models that are fitted in one go, or not at all."""

from typing import Any, ClassVar

from datamodules.batch import Batch
from datamodules.info import DataInfo
from lit_models import objects
from lit_models.base import Model

_PACKED = "estimators, by skops"  # their key in a checkpoint, beside those of `fitted`


class Estimator(Model):
    """A classical model: it writes `prepare` to fit and `predict`, and takes no gradient step.

    Whatever it learns goes into `fitted`, as tensors or as scikit-learn estimators. If it leaves
    that empty, the estimators among its attributes are kept instead. A checkpoint holds no pickle.
    """

    trains: ClassVar[bool] = False
    seeded: ClassVar[bool] = False
    # Classes and functions in its estimators that skops does not know, as "module.name".
    trusted_types: ClassVar[tuple[str, ...]] = ()

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.automatic_optimization = False
        self.fitted: dict[str, Any] = {}

    def get_extra_state(self) -> dict[str, Any]:
        # A model that fills `fitted`, or fits nothing beforehand, holds estimators only as tools.
        in_attributes = not self.fitted and type(self).prepare is not Model.prepare
        fitted = _estimators(self.fitted)
        attributes = _estimators(vars(self)) if in_attributes else {}
        if not (fitted or attributes):
            return self.fitted
        rest = {name: value for name, value in self.fitted.items() if name not in fitted}
        return rest | {_PACKED: objects.packed([fitted, attributes], self.trusted_types)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.fitted = dict(state)
        if _PACKED in state:
            fitted, attributes = objects.unpacked(self.fitted.pop(_PACKED), self.trusted_types)
            self.fitted |= fitted
            vars(self).update(attributes)

    def configure_optimizers(self) -> None:
        return None

    def training_step(self, batch: Batch, index: int) -> Any:
        self.trainer.should_stop = True  # Lightning then validates once, and ends the fit


def _estimators(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if objects.holds_estimator(value)}
