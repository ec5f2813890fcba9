"""What a model may declare to the harness: a budget in steps, pretraining and outside weights."""

import numpy as np
import pytest

from benchmark.planning.budget import trainer_options
from benchmark.planning.experiment import Experiment, Selection
from benchmark.planning.planner import Planner
from benchmark.store.collection import collect
from datamodules.finding import OFFLINE, Locator
from datamodules.loader import Loader
from tests.benchmark.command import rows, succeed
from tests.support import synthetic

MODELS = """
import os

from lit_models.floors.naive import Mean
from lit_models.recurrent.plain import GRU


class Stepped(GRU):
    trainer_defaults = {"max_steps": 14, "val_check_interval": 5}

    def on_train_epoch_end(self):
        super().on_train_epoch_end()
        self.log("steps", float(self.trainer.global_step))


class Pretrained(Mean):
    pretrained_on = ("synthetic",)
    accelerated = True

    def weights_digest(self):
        return os.environ.get("WEIGHTS", "first") + os.environ["IMTSBENCH_OFFLINE"]
"""
OWN = {"max_steps": 1200, "val_check_interval": 100, "gradient_clip_val": 1.0}


@pytest.fixture
def models(tmp_path):
    (tmp_path / "declaring.py").write_text(MODELS)
    return tmp_path / "declaring.py"


def planned(model, offline=True, accelerator="cpu"):
    selection = Selection(data="synthetic", models=model)
    return Planner(Experiment(), selection, Locator(None, offline), accelerator).cells()[0]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, (1200, 100, 12, 1.0)),
        ({"max_steps": 9050, "gradient_clip_val": None}, (9050, 100, 91, None)),
        ({"accumulate_grad_batches": 2}, (1200, 100, 24, 1.0)),
        ({"max_epochs": 3}, (None, None, 3, 1.0)),
        ({"max_epochs": 3, "val_check_interval": 7}, (None, 7, 3, 1.0)),
    ],
)
def test_a_users_trainer_options_come_before_the_models(given, expected):
    options = trainer_options(OWN, given)
    keys = ("max_steps", "val_check_interval", "max_epochs", "gradient_clip_val")
    assert tuple(options[key] for key in keys) == expected


@pytest.mark.parametrize("interval", [2, 5, 13])
def test_epochs_of_fixed_length_serve_each_sample_once_a_pass(interval):
    train = synthetic().splits.train
    size = -(-len(train) // 3)
    epochs = [list(Loader(train, size, lambda n=n: (0, n), 0, 1, interval)) for n in range(3)]
    assert [len(epoch) for epoch in epochs] == [interval] * 3
    served = np.concatenate([batch.rows for epoch in epochs for batch in epoch])
    passes = served.reshape(interval, len(train))
    assert (np.sort(passes) == np.arange(len(train))).all()
    assert (passes[0] != passes[1]).any()
    assert np.mean([batch.weight for epoch in epochs for batch in epoch]) == pytest.approx(1)


def test_a_model_trains_for_its_own_steps_and_is_validated_at_its_interval(models, tmp_path):
    out = tmp_path / "out"
    succeed(f"run --data synthetic --set data.series=100 --models {models}:Stepped --out {out}")
    (run,) = collect([out]).runs
    assert [epoch["steps"] for epoch in run.folder.curve()] == [5, 10, 14]


def test_a_row_is_marked_where_its_model_was_pretrained_on_the_data(models, tmp_path):
    out = tmp_path / "out"
    table = succeed(f"run --data synthetic --models last-value,{models}:Pretrained --out {out}").out
    assert "was pretrained on synthetic" in " ".join(table.split())
    assert table.count("[seen]") >= 2
    marked = {row["model"]: row["pretrained_on_data"] for row in rows(out)}
    assert marked == {"last-value": False, f"{models}:Pretrained": True}


def test_other_weights_make_another_run_which_replaces_the_first(models, monkeypatch):
    first = planned(f"{models}:Pretrained")
    assert planned(f"{models}:Pretrained").key == first.key
    monkeypatch.setenv("WEIGHTS", "second")
    second = planned(f"{models}:Pretrained")
    assert second.key != first.key and second.supersedes(first)


def test_a_model_is_told_of_offline_while_it_is_planned(models, monkeypatch):
    monkeypatch.setenv(OFFLINE, "0")
    for offline, digest in ((True, "first1"), (False, "first0")):
        assert list(planned(f"{models}:Pretrained", offline).extensions.values()) == [digest]


def test_a_model_that_does_not_train_may_ask_for_the_gpu(models):
    assert planned(f"{models}:Pretrained", accelerator="gpu").settings.accelerator == "gpu"
    assert planned("mean", accelerator="gpu").settings.accelerator == "cpu"
