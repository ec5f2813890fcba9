"""A model under audit, on one small generated problem."""

import inspect
import logging
import warnings
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np
import torch
from lightning import Trainer, seed_everything
from torch import Tensor

from benchmark.planning.catalog import build_model, find_data, find_model
from datamodules.base import DataModule
from datamodules.batch import Batch, Prediction
from lit_models.base import Model
from lit_models.registry import MODELS

PROBLEMS: dict[str, dict[str, Any]] = {
    "forecast": {"task": "forecast"},
    "classify": {"task": "classify"},
    "interpolate": {"task": "interpolate"},
    "regress": {"task": "regress"},
    "per-step labels": {"task": "multilabel", "per_step": True},
}
FEW_SERIES = 40


@dataclass(eq=False)
class Subject:
    """Builds, briefly fits and calls a model, for the checks to look at."""

    name: str
    problem: str
    regular: bool  # irregular times are used wherever the model takes them
    options: dict[str, Any] = field(default_factory=dict)
    covariates: bool = False  # a calendar and static values, for a model that needs them

    def data(self, series: int = FEW_SERIES) -> DataModule:
        return _generated(self.problem, self.regular, self.covariates, series)

    @property
    def cls(self) -> Any:
        return find_model(self.name).cls

    @property
    def declares_covariates(self) -> bool:
        """Whether `reads_covariates` is its author's own word, and not merely inherited from us."""
        if self.name in MODELS:
            return True
        theirs = [
            base for base in self.cls.__mro__ if not base.__module__.startswith("lit_models.")
        ]
        return any("reads_covariates" in _names_in(base) for base in theirs)

    @property
    def batch(self) -> Batch:
        """Six series of unequal length."""
        return self.data().splits.train.batch(np.arange(6))

    @cached_property
    def with_covariates(self) -> "Subject":
        """The same model on the same problem, with a calendar and static values."""
        return self if self.covariates else replace(self, covariates=True)

    @cached_property
    def fitted(self) -> tuple[Model, Trainer]:
        """The model after one epoch, and its trainer."""
        return self.fit(self.data())

    def build(self, data: DataModule, seed: int = 0) -> Model:
        seed_everything(seed, verbose=False)
        return build_model(self.name, data.info, self.options)

    def fit(self, data: DataModule, seed: int = 0, epochs: int = 1) -> tuple[Model, Trainer]:
        """Fit with a plain Lightning trainer."""
        logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
        model = self.build(data, seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="lightning")
            trainer = Trainer(
                accelerator="cpu",
                devices=1,
                max_epochs=epochs,
                limit_val_batches=0,
                logger=False,
                enable_checkpointing=False,
                enable_progress_bar=False,
                enable_model_summary=False,
            )
            trainer.fit(model, data)
        return model, trainer

    def predict(self, batch: Batch, model: Model | None = None) -> Prediction:
        model = model or self.fitted[0]
        with torch.no_grad():
            return model.eval().forward(batch.series, batch.query)

    def untrained(self) -> Model:
        """A new model each time, since taking a loss may move running statistics."""
        data = self.data()
        model = self.build(data)
        model.target_loss.balance(data.batches("train"))
        model.prepare(data.batches("train"), data.batches("val"))
        return model.train()

    def gradients(self, batch: Batch) -> dict[str, Tensor | None]:
        """By parameter, of the training step's loss; and that `loss` itself."""
        model = self.untrained()
        own_steps = not model.automatic_optimization  # they need a trainer
        loss = model.loss(batch.cleaned()) if own_steps else model.training_step(batch, 0)
        names, parameters = zip(*model.named_parameters(), strict=True)
        gradients = torch.autograd.grad(loss, parameters, allow_unused=True)
        return {"loss": loss.detach(), **dict(zip(names, gradients, strict=True))}


def subjects(name: str, options: dict[str, Any] | None = None) -> list[Subject]:
    """The model on each kind of problem that it serves."""
    found = []
    for problem in PROBLEMS:
        for covariates, regular in product((False, True), repeat=2):
            subject = Subject(name, problem, regular, options or {}, covariates)
            if not subject.cls.unsupported(subject.data().info):
                found.append(subject)
                break
    return found


def _names_in(cls: type) -> list[str]:
    """The attributes that a class itself defines, and those that its constructor mentions."""
    constructor = vars(cls).get("__init__")
    code = constructor and getattr(inspect.unwrap(constructor), "__code__", None)
    return [*vars(cls), *(code.co_names if code else ())]


@cache
def _generated(problem: str, regular: bool, covariates: bool, series: int) -> DataModule:
    data: DataModule = find_data("synthetic").cls(
        **PROBLEMS[problem], regular=regular, series=series, calendar=covariates, static=covariates
    )
    return data
