from unittest import mock

import numpy as np
import pytest
import torch

import imtsbench
from benchmark.planning import costs
from benchmark.planning.experiment import Experiment, Selection, load_experiment
from benchmark.planning.planner import Planner
from benchmark.store.cell import TrainerOptions
from datamodules.finding import Locator
from tests.benchmark.command import succeed

NOWHERE = Locator(None, offline=True)


@pytest.fixture(autouse=True)
def with_24_gb(monkeypatch):
    monkeypatch.setattr(costs, "total_memory", lambda of_gpu: 24 * 2**30)


def warnings(experiment, accelerator="cpu", **flags):
    cells = Planner(experiment, Selection(**flags), NOWHERE, accelerator, "list").cells()
    with mock.patch.object(costs.log, "info") as crashed:
        said = "\n".join(costs.cost_warnings(cells, NOWHERE))
    crashed.assert_not_called()
    return said


@pytest.mark.parametrize(
    ("name", "model", "options", "worries"),
    [
        ("FaceDetection", "weasel-muse", {}, ["hours", "GB"]),
        ("PhonemeSpectra", "dtw-1nn-i", {}, ["hours"]),
        ("InsectWingbeat", "rocket", {}, ["GB"]),
        ("eigenworms", "tapnet", {}, ["GB"]),
        ("EigenWorms", "tapnet", {"data.batch_size": 8}, []),
        ("LSST", "gru", {"trainer.max_epochs": 10**5}, ["hours"]),
        ("LSST", "gru", {"trainer.max_epochs": 10**5, "trainer.max_steps": 1000}, []),
        ("NotInTheArchive", "weasel-muse", {}, []),
    ],
)
def test_an_absent_set_is_judged_by_its_published_shape(name, model, options, worries):
    said = warnings(Experiment(), data="uea", models=model, set={"data.name": name} | options)
    assert [word for word in ("hours", "GB") if word in said] == worries


def test_on_gpus_a_batch_is_shared_out_and_no_time_is_given():
    options = {"data.name": "EigenWorms", "trainer.max_epochs": 10**4}
    experiment = Experiment(data="uea", models="tapnet", set=options)
    said = warnings(experiment, "gpu")
    assert "of a GPU's 24" in said and "hours" not in said
    assert not warnings(experiment, "gpu", devices=4)


def test_the_largest_shipped_sets_raise_no_alarm():
    assert not warnings(load_experiment("mgrn-table3"), seeds=0)


def test_a_dry_run_warns_once_for_all_seeds_and_on_stderr(tmp_path):
    flags = "--data synthetic --models mean,gru --seeds 0,1 --set trainer.max_epochs=10000000"
    printed = succeed(f"run {flags} --accelerator cpu --dry-run --out {tmp_path}")
    assert printed.err.count("rough estimate") == 1 and "gru on synthetic may take" in printed.err
    assert "estimate" not in printed.out


@pytest.mark.parametrize("name", ["gru-d", "gru-i"])  # the second takes a gradient in its loss
def test_a_few_short_series_foretell_what_a_whole_batch_keeps(monkeypatch, name):
    monkeypatch.setattr(costs, "PROBE_ROWS", 5)
    quick = {"noise_steps": 2} if name == "gru-i" else {}
    data = imtsbench.load_data("synthetic", context=40, horizon=8, series=60, batch_size=24)
    model = imtsbench.load_model(name, data.info, **quick)
    guess = costs.estimate(model, data.splits, 24, vars(TrainerOptions()))
    batch = data.splits.train.batch(np.arange(24)).cleaned()
    with torch.profiler.profile(profile_memory=True) as profile:
        loss = model.loss(batch)
    held = sum(event.self_cpu_memory_usage for event in profile.events())
    assert loss.requires_grad and 0.8 * held < guess.bytes < 2 * held


@pytest.mark.parametrize("split", ["archive", "random"])
@pytest.mark.parametrize("name", ["LSST", "PenDigits"])
def test_a_published_shape_is_that_of_the_files(real_data, name, split):
    data = imtsbench.load_data("uea", name=name, split=split, data_dir=real_data("uea"))
    splits, info = data.published_shape()
    assert [*map(len, splits)] == pytest.approx([*map(len, data.splits)], abs=10)
    for key in ("channels", "outputs"):
        assert len(getattr(info, key)) == len(getattr(data.info, key))
    assert info.steps == data.info.steps
