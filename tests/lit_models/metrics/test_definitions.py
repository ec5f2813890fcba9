from itertools import product

import numpy as np
import pandas as pd
import pytest
import torch

from benchmark.analysis.gate.baseline import Baseline
from benchmark.analysis.jackknife import jackknife_of_file
from benchmark.store.collection import collect
from benchmark.store.files import read_yaml
from datamodules.batch import Prediction
from lit_models.metrics.definitions import metric_of
from lit_models.metrics.definitions.base import Metric
from lit_models.metrics.scorer import Scorer
from lit_models.registry import METRICS
from tests.benchmark.command import succeed
from tests.support import synthetic


@pytest.mark.parametrize("task", ["forecast", "classify", "multilabel"])
def test_under_every_metric_the_truth_is_better_than_its_opposite(task):
    data = synthetic(task=task)
    batch = next(iter(data.batches("train")))
    truth = batch.target.values
    if task == "classify":
        truth = torch.nn.functional.one_hot(truth[..., 0].long(), 3).float()
    opposite = {"forecast": -truth, "classify": (1 - truth) / 2, "multilabel": 1 - truth}[task]

    def scores(mean):
        scorer = Scorer(data.info, torch.device("cpu"))
        scorer.update(Prediction(mean), batch)
        return scorer.compute()

    good, bad = scores(truth), scores(opposite)
    del good["scored"]
    for name, prefix in product(good, ("", "val_")):
        metric = metric_of(prefix + name)
        assert metric.higher_is_better is not None, name
        assert metric.as_loss(good[name]) < metric.as_loss(bad[name]), name


@pytest.mark.parametrize("key", ["coverage_90", "clusters_used", "mse_of_my_own", "auroc2"])
def test_no_direction_is_guessed_from_a_name(key):
    assert metric_of(key).higher_is_better is None


def test_a_users_metric_comes_before_a_built_in_one_of_its_name():
    assert metric_of("val_kappa", {"kappa": False}).as_loss(0.5) == 0.5
    assert metric_of("val_kappa").as_loss(0.5) == -0.5


class NearEnough(Metric):
    """The share of targets within one deviation."""

    higher_is_better, perfect, shown, gated = True, 1.0, True, True

    def serves(self, info):
        return not info.has_labels

    def terms(self, prediction, target, info):
        near = (prediction.mean - target.values).abs() < 1
        return (near & target.mask).sum(-1), target.mask.sum(-1)


def test_a_class_and_a_registry_line_make_a_metric_of_tables_intervals_and_the_gate(
    tmp_path, monkeypatch
):
    monkeypatch.setitem(METRICS, "near", f"{__name__}:NearEnough")
    out, data = tmp_path / "out", "--data synthetic --set data.series=200"
    succeed(f"export synthetic --set data.series=200 --out {tmp_path}")
    queries = pd.read_parquet(tmp_path / "test_queries.parquet")
    for name, value in (("zero", 0.0), ("far", 1e3)):
        queries.assign(prediction=value).to_parquet(tmp_path / "mine.parquet")
        succeed(f"score {tmp_path}/mine.parquet {data} --name {name} --out {out}")
    runs = {run.result.cell.settings.model: run for run in collect([out]).runs}

    module = synthetic(series=200)
    zero = torch.tensor(module.info.scaler.center) / -torch.tensor(module.info.scaler.scale)
    targets = [batch.target for batch in module.batches("test")]
    near = torch.cat([((each.values - zero).abs() < 1)[each.mask] for each in targets])
    score = runs["zero"].result.metrics["near"]
    assert 0 < score < 1 and score == pytest.approx(float(near.double().mean()))
    assert np.mean(jackknife_of_file(runs["zero"].folder.scores, "near").left_out) == pytest.approx(
        score, abs=1e-3
    )
    assert f"**{score:.4f}**" in succeed("results --format markdown", out).out
    assert "near by horizon" in succeed("results --by horizon --metrics near", out).out
    succeed("check --update", out, "--baseline", tmp_path / "baseline.yaml")
    assert "near" in read_yaml(tmp_path / "baseline.yaml", Baseline).entries[0].metrics
