"""The contract of every model, and the steps, scoring and optimiser that all of them share."""

from typing import Any, ClassVar, Literal, NamedTuple, Self

import torch
from lightning import LightningModule
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor
from torch.optim import Optimizer

from datamodules.batch import Batch, Batches, Prediction, Query, Series
from datamodules.errors import InputError
from datamodules.info import Covariate, DataInfo, Task
from lit_models import checkpoint, sharding
from lit_models.construction import Construction
from lit_models.fused.guard import fallbacks
from lit_models.layers.losses import ClassWeights, Error, TargetLoss
from lit_models.metrics.scorer import Scorer
from lit_models.search import Around, Space
from lit_models.weighting import Weighting
from lit_models.workings import Mechanism, Workings

VALIDATION_PATHS = 25
OPTIMIZERS = {"adam": torch.optim.Adam, "adamw": torch.optim.AdamW, "rmsprop": torch.optim.RMSprop}


class Size(NamedTuple):
    """The samples in each split, and the mean number of rows in an input."""

    train: int
    val: int
    test: int
    rows: float


class Cost(NamedTuple):
    """Roughly what a run takes: seconds of one core, and bytes at its peak."""

    seconds: float
    bytes: float


class Model(LightningModule, metaclass=Construction):
    """A model writes `predict`, and `loss` if it is not the error of that prediction.

    Its constructor takes the `DataInfo` and then its hyperparameters as typed keyword arguments,
    and passes the rest on to this one.

    Args:
        info: The data set's description.
        learning_rate: The optimiser's step size.
        weight_decay: The optimiser's weight decay.
        optimizer: Which optimiser.
        schedule: `cosine` lowers the step size to 0 over `max_epochs`.
        schedule_interval: Whether the schedule moves after each `epoch`, or each `step`, which
            suits a few long epochs.
        samples: Paths drawn for a test prediction, by a model that samples.
        parameter_budget: Sets `hidden` so that the count of parameters is nearest to this.
        loss: The error of a value that training lowers, on the scaled targets; by default `mse`.
            `huber` turns from squared to absolute at 1.
        class_weights: A weight for each class, or for each label's positive cases. `balanced`
            gives each class the same total in training.
        batch_weights: With `targets`, each target counts once. With `equal`, each batch does.
        fused: With `auto`, a fused loop is used where it has been seen to agree with the model's
            `step`. With `never`, the steps are taken.
    """

    tasks: ClassVar[tuple[Task, ...]] = ()
    needs_grid: ClassVar[bool] = False  # it cannot work on irregular times
    floor: ClassVar[bool] = False  # tables measure the other models against it
    trains: ClassVar[bool] = True  # by gradient descent, so epochs and devices mean something
    accelerated: ClassVar[bool] = False  # it does not train, but it predicts on a GPU if it can
    # Its own `trainer.` options, such as a budget in steps. Those of a user come first.
    trainer_defaults: ClassVar[dict[str, Any]] = {}
    seeded: ClassVar[bool] = True  # its result depends on the seed
    # What `tune` tries, along with what the bases declare. Options that a model lacks are skipped.
    search: ClassVar[Space] = {"learning_rate": Around(10), "hidden": Around(3)}
    # For each option that old checkpoints lack, the value that gives the behaviour of their time.
    former_options: ClassVar[dict[str, Any]] = {"batch_weights": "equal"}
    reads_covariates: tuple[Covariate, ...] = ()  # those that can change its prediction
    pretrained_on: tuple[str, ...] = ()  # the sources that its weights have seen, such as "ushcn"
    patience_starts_after: int = 0  # epochs of a first phase, in which a run does not stop early
    fixed_horizon: bool = False  # it is fitted for each lead time, so it cannot forecast further
    skips_prepare: bool = False  # with these options `prepare` has no work, so any loader serves
    # Its own `loss` calls the inherited one or `target_loss`, so the options of those apply.
    extends_loss: bool = False
    # Its loss is a mean over the targets. If it is over the inputs, all batches weigh the same.
    loss_over_targets: bool = True
    # If its gradient is on purpose not that of its loss, what it is: "a straight-through switch".
    gradient_estimator: str | None = None

    options: dict[str, Any]  # the value of each keyword argument
    given_options: dict[str, Any]  # those that the caller passed

    def __init__(
        self,
        info: DataInfo,
        *,
        learning_rate: PositiveFloat = 3e-3,
        weight_decay: NonNegativeFloat = 0.0,
        optimizer: Literal["adam", "adamw", "rmsprop"] = "adam",
        schedule: Literal["constant", "cosine"] = "constant",
        schedule_interval: Literal["epoch", "step"] = "epoch",
        samples: PositiveInt = 100,
        parameter_budget: PositiveInt | None = None,
        loss: Error | None = None,
        class_weights: ClassWeights | None = None,
        batch_weights: Literal["targets", "equal"] = "targets",
        fused: Literal["auto", "never"] = "auto",
    ) -> None:
        super().__init__()
        if reason := self.unsupported(info):
            raise InputError(reason)
        self.info, self.samples = info, samples
        self.learning_rate, self.weight_decay = learning_rate, weight_decay
        self.optimizer, self.schedule = optimizer, schedule
        self.schedule_interval, self._may_fuse = schedule_interval, fused == "auto"
        self.target_loss = TargetLoss(info, loss, class_weights)
        self._weighs_by_targets, self._weighting = batch_weights == "targets", Weighting()
        self.paths = samples  # how many to draw now: fewer while validating
        # Whether the series are the validation split's, which a model may not look up.
        self.sees_validation = False
        self.scores: dict[str, float] = {}  # of the latest validation or test pass
        self._scorer: Scorer | None = None

    @classmethod
    def unsupported(cls, info: DataInfo) -> str | None:
        """Why the model cannot serve this data, or None if it can."""
        if info.task not in cls.tasks:
            return f"its tasks are {', '.join(cls.tasks)}, and the data's task is {info.task}"
        if cls.needs_grid and not info.regular:
            return "it needs rows on a regular grid, and the data's times are irregular"
        return None

    def predict(self, series: Series, query: Query) -> Prediction:
        """The prediction at the query's rows. Values are 0 under a false mask."""
        raise NotImplementedError

    def loss(self, batch: Batch) -> Tensor:
        """The training loss. Values are 0 under a false mask, which may be false throughout."""
        return self._prediction_loss(batch)

    def prepare(self, train: Batches, val: Batches) -> None:
        """Look at the whole training data once, on the CPU, before any gradient step."""

    def diagnostics(self, batch: Batch) -> dict[str, tuple[Tensor, Tensor]]:
        """Test figures of the model's own, such as an ELBO: a total [B] and a count [B] each."""
        return {}

    def mechanisms(self, batches: Batches) -> dict[str, Mechanism]:
        """Figures that show whether the model uses its parts, such as `clusters_used`.

        A run asks its best checkpoint once, on the CPU, with the validation split.
        """
        return {}

    def figure_data(self, series: Series, query: Query) -> Workings | None:
        """What the report may draw of the model's workings on these series."""
        return None

    def weights_digest(self) -> str | None:
        """A digest of any pretrained weights that the checkpoint leaves out, for the run's id."""
        return None

    def rough_cost(self, size: Size) -> Cost | None:
        """For a dry run to warn by. Without it, a model that trains is measured on a few series."""
        return None

    def forward(self, series: Series, query: Query) -> Prediction:
        """Predict from the observed input and the query times, and from nothing else."""
        return self.predict(series.cleaned(), query)

    def setup(self, stage: str) -> None:
        fallbacks(self)  # while the parameters are still whole, and on the CPU
        balances = self.trains and self.target_loss.balanced
        prepares = type(self).prepare is not Model.prepare and not self.skips_prepare
        if stage != "fit" or not (balances or prepares):
            return
        data = getattr(self.trainer, "datamodule", None)
        if data is None:
            raise InputError(f"{type(self).__name__} needs Trainer.fit(model, datamodule=...).")
        if balances:
            self.target_loss.balance(data.batches("train"))
        if prepares:
            self.prepare(data.batches("train"), data.batches("val"))

    def configure_model(self) -> None:
        """Shard the parameters when the strategy has given a device mesh."""
        if self.device_mesh is not None:
            sharding.shard(self, self.device_mesh)

    def configure_optimizers(self) -> OptimizerLRScheduler:
        # Lightning refuses to clip gradients for a fused optimiser in mixed precision.
        fuses = self.optimizer != "rmsprop" and "mixed" not in self.trainer.precision
        kernel: dict[str, Any] = {"fused" if fuses else "foreach": True}
        optimizer = OPTIMIZERS[self.optimizer](
            self.parameters(), lr=self.learning_rate, weight_decay=self.weight_decay, **kernel
        )
        epochs = self.trainer.max_epochs
        if self.schedule == "constant" or epochs is None or epochs < 1:
            return optimizer
        by_step = self.schedule_interval == "step"
        length = int(self.trainer.estimated_stepping_batches) if by_step else epochs
        cosine = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, length)
        return {
            "optimizer": optimizer,
            "lr_scheduler": {"scheduler": cosine, "interval": self.schedule_interval},
        }

    def configure_gradient_clipping(
        self,
        optimizer: Optimizer,
        gradient_clip_val: float | None = None,
        gradient_clip_algorithm: str | None = None,
    ) -> None:
        if gradient_clip_val:
            with self._weighting.undone(optimizer):
                self.clip_gradients(optimizer, gradient_clip_val, gradient_clip_algorithm)

    def training_step(self, batch: Batch, index: int) -> Tensor:
        by_targets = self._weighs_by_targets and self.loss_over_targets
        loss = self._weighting.weigh(self.loss(batch.cleaned()), batch.weight, by_targets)
        if not torch.distributed.is_initialized():
            return loss
        # Every process must reduce every gradient, also one that its own batch left unused.
        touched = sum(parameter.sum() for parameter in self.parameters())
        return loss + 0 * touched

    def on_train_epoch_end(self) -> None:
        if (loss := self._weighting.end_epoch()) is not None:
            self.log("train_loss", loss, sync_dist=True)

    def on_validation_epoch_start(self) -> None:
        self.sees_validation = True
        self._start_scoring(min(self.samples, VALIDATION_PATHS))

    def on_test_epoch_start(self) -> None:
        self._start_scoring(self.samples)

    def validation_step(self, batch: Batch, index: int) -> None:
        self.scorer.update(self.forward(batch.series, batch.query), batch)

    def test_step(self, batch: Batch, index: int) -> None:
        prediction = self.forward(batch.series, batch.query)
        self.scorer.update(prediction, batch, self.diagnostics(batch.cleaned()))

    def predict_step(self, batch: Batch, index: int) -> Prediction:
        return self.forward(batch.series, batch.query)

    def on_validation_epoch_end(self) -> None:
        self.sees_validation = False
        self._end_scoring("val")

    def on_test_epoch_end(self) -> None:
        self._end_scoring("test")

    def on_save_checkpoint(self, saved: dict[str, Any]) -> None:
        checkpoint.describe(saved, type(self), self.info, self.given_options)

    @classmethod
    def load_from_checkpoint(  # type: ignore[override]
        cls, checkpoint_path: Any, map_location: Any = "cpu", **options: Any
    ) -> Self:
        """Rebuild a model from its checkpoint alone. Nothing in the file is executed."""
        info, stored, state = checkpoint.read(checkpoint_path, cls)
        model = cls(info, **stored | options)
        model.load_state_dict(state)
        return model.to(map_location)

    @property
    def scorer(self) -> Scorer:
        """The scorer of the current, or else the latest, validation or test pass."""
        assert self._scorer is not None
        return self._scorer

    @property
    def _has_own_objective(self) -> bool:
        shared = type(self).loss is Model.loss and type(self).training_step is Model.training_step
        return self.trains and not shared and not self.extends_loss

    def _refuse_unused_options(self) -> None:
        """Called once the model is built, so that no option is ignored without a word."""
        if self.target_loss.chosen and self._has_own_objective:
            option = "class_weights" if self.info.has_labels else "loss"
            raise InputError(
                f"model.{option} does not apply: {type(self).__name__} has an objective of its own."
            )

    def _prediction_loss(self, batch: Batch) -> Tensor:
        mean = self.predict(batch.series, batch.query).mean
        loss: Tensor = self.target_loss(mean, batch.target)
        return loss

    def _start_scoring(self, paths: int) -> None:
        self.paths, self._scorer = paths, Scorer(self.info, self.device)

    def _end_scoring(self, split: str) -> None:
        self.paths, self.scores = self.samples, self.scorer.compute()
        pooled = {f"{split}_{name}": v for name, v in self.scores.items() if "/" not in name}
        self.log_dict(pooled, sync_dist=True)
