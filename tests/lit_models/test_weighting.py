"""Each target counts once in training, and the training loss is logged."""

import numpy as np
import pytest
import torch
from lightning import seed_everything
from lightning.pytorch.loggers import CSVLogger
from pandas import read_csv

from datamodules.base import DataModule, Loaded
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.samples import Samples, Spans, Splits
from imtsbench import Model, Prediction
from tests.support import quiet_trainer


class Stays(DataModule):
    """A label an hour. A quarter of the stays last 27 hours and are class 1; the rest, 1 hour."""

    def load(self):
        times = [np.arange(27.0 if stay % 4 == 0 else 1.0) for stay in range(48)]
        inputs = Spans.ragged(times, [each[:, None] for each in times])
        labels = np.repeat(inputs.length > 1, inputs.length).astype(float)[:, None]
        samples = Samples(inputs, inputs.with_values(labels), np.arange(48))
        info = DataInfo(task="classify", channels=("a",), outputs=("short", "long"), per_step=True)
        return Loaded(Splits(*map(samples.take, np.split(np.arange(48), [32, 40]))), info)


class Blind(Model):
    tasks = ("classify",)

    def __init__(self, info, **shared):
        super().__init__(info, **shared)
        self.logits = torch.nn.Parameter(torch.zeros(2))

    def predict(self, series, query):
        return Prediction(self.logits.softmax(0).expand(*query.times.shape, -1))


class Descends(Blind):
    def configure_optimizers(self):
        return torch.optim.SGD(self.parameters(), self.learning_rate)


class OverInputs(Blind):
    loss_over_targets = False


def learnt_share(cls, options, **trainer):
    seed_everything(0, verbose=False)
    data = Stays(batch_size=8)
    model = cls(data.info, learning_rate=0.15, schedule="cosine", **options)
    quiet_trainer(max_epochs=30, limit_val_batches=0, **trainer).fit(model, data)
    return model.logits.softmax(0)[1].item()


@pytest.mark.parametrize("trainer", [{}, {"accumulate_grad_batches": 2}], ids=str)
def test_a_model_that_ignores_its_input_learns_the_share_of_the_hours(trainer):
    assert learnt_share(Blind, {}, **trainer) == pytest.approx(27 / 30, abs=0.03)


@pytest.mark.parametrize(
    ("cls", "options"), [(Blind, {"batch_weights": "equal"}), (OverInputs, {})]
)
def test_with_equal_batches_it_learns_the_share_of_the_batches(cls, options):
    assert learnt_share(cls, options) == pytest.approx(1 / 4, abs=0.03)


def test_passes_that_are_cut_short_weigh_the_hours_alike():
    train = Stays().splits.train
    firsts = [next(iter(Loader(train, 8, lambda seed=seed: (seed,)))) for seed in range(400)]
    weights = [batch.weight for batch in firsts]
    long = [batch.target.values.max().item() for batch in firsts]
    assert np.average(long, weights=weights) == pytest.approx(27 / 30, abs=0.03)


@pytest.mark.parametrize("weights", [[4.0], [0.25], [3.0, 0.5], [0.0]])
def test_the_gradient_of_the_mean_is_clipped_and_then_weighted(weights):
    data = Stays(batch_size=8)
    model, batch = Descends(data.info, learning_rate=1.0), next(iter(data.batches("train")))
    batches = (batch._replace(weight=weight) for weight in weights)
    clip = {"gradient_clip_val": 0.1, "accumulate_grad_batches": len(weights)}
    quiet_trainer(max_epochs=1, limit_val_batches=0, **clip).fit(model, batches)
    assert model.logits.norm().item() == pytest.approx(0.1 * np.mean(weights), rel=1e-4)


def test_balanced_class_weights_undo_the_shares():
    assert learnt_share(Blind, {"class_weights": "balanced"}) == pytest.approx(0.5, abs=0.03)


def test_a_plain_trainer_logs_the_mean_loss_of_each_epochs_targets(tmp_path):
    data = Stays(batch_size=8)
    model, logger = Blind(data.info, learning_rate=1e-12), CSVLogger(tmp_path)
    model.logits.data = torch.tensor([0.2, 0.8]).log()
    quiet_trainer(max_epochs=2, logger=logger, log_every_n_steps=1).fit(model, data)
    logged = read_csv(f"{logger.log_dir}/metrics.csv")["train_loss"].dropna().tolist()
    assert logged == pytest.approx([-0.1 * np.log(0.2) - 0.9 * np.log(0.8)] * 2, rel=1e-5)
