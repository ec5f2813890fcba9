import json
import shutil
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scoringrules import crps_ensemble
from sklearn.metrics import log_loss

import imtsbench
from benchmark.analysis.jackknife import read_scores
from benchmark.predictions.ensembles import fitted_weights
from datamodules.formats.ushcn_daily import ELEMENTS
from datamodules.ushcn.simulated import simulated_state
from tests.benchmark import command
from tests.benchmark.command import succeed
from tests.support import VISITS

SMALL = {"data.series": 103}


def train(out, models, options, data="synthetic"):
    return imtsbench.run(data=data, models=models, options=options, out=out, wandb="disabled")


def assert_same_scores(run, scored):
    own, again = (json.loads(Path(r["folder"], "result.json").read_text()) for r in (run, scored))
    for part in ("metrics", "details"):
        assert again[part] == pytest.approx({key: own[part][key] for key in again[part]}, rel=1e-5)
    assert {k for k in own["metrics"] if not k.startswith("val_")} == set(again["metrics"])
    assert (again["scored"], again["origin"]) == (own["scored"], "external")
    kept, parts = (read_scores(Path(r["folder"], "scores.npz")) for r in (run, scored))
    for name in parts:
        np.testing.assert_allclose(parts[name], kept[name], rtol=1e-4, atol=1e-6)


@pytest.fixture(scope="module")
def floors(tmp_path_factory):
    return train(tmp_path_factory.mktemp("floors"), ["linear", "last-value"], SMALL)


@pytest.fixture(scope="module")
def table(floors):
    return imtsbench.predictions(floors["folder"][0])


@pytest.mark.parametrize(
    ("model", "options", "column"),
    [
        ("linear", {"model.sampled": True, "model.samples": 7}, "draw_6"),
        ("mr-kf", {"data.task": "interpolate"}, "std"),
        ("ridge", {"data.task": "regress"}, "prediction"),
        ("logistic", {"data.task": "classify", "score.headline": "auprc"}, "prediction"),
        ("majority", {"data.task": "classify", "data.per_step": True}, "prediction"),
        ("logistic", {"data.task": "multilabel"}, "prediction"),
    ],
)
def test_predictions_and_then_score_give_a_runs_own_metrics(tmp_path, model, options, column):
    run = train(tmp_path, [model], SMALL | options).iloc[0]
    written = tmp_path / "predicted.csv"
    succeed("predictions", run["folder"], "--out", written)
    found = pd.read_csv(written, dtype=str)
    assert len(found) == run["scored"] and column in found
    found.sample(frac=1, random_state=0).to_csv(written, index=False)
    shared = {key: value for key, value in options.items() if not key.startswith("model.")}
    scored = imtsbench.score(
        written, data="synthetic", name="again", out=tmp_path, options=SMALL | shared
    )
    assert_same_scores(run, scored.iloc[0])


def test_a_panels_scores_come_back_and_its_class_is_loaded_only_if_named(tmp_path):
    data, options = "tests.factor_panel:FactorPanel", {"data.series": 3, "data.rows": 600}
    run = train(tmp_path, ["last-value"], options | {"model.sampled": True}, data).iloc[0]
    with pytest.raises(imtsbench.InputError, match="never loaded unasked"):
        imtsbench.predictions(run["folder"])
    found = imtsbench.predictions(run["folder"], data=data)
    scored = imtsbench.score(found, data=data, name="again", out=tmp_path, options=options)
    assert "crps_sum" in scored
    assert_same_scores(run, scored.iloc[0])
    exact = crps_ensemble(
        found["truth"].to_numpy(), found.filter(like="draw_").to_numpy(), estimator="nrg"
    )
    assert exact.mean() == pytest.approx(run["crps_raw"], rel=1e-4)


@pytest.mark.parametrize(("name", "scaling"), [("out.csv", "zscore"), ("out.parquet", "series")])
def test_a_tables_own_ids_times_and_values_come_out(tmp_path, name, scaling):
    run = train(tmp_path, ["last-value"], {"data.scaling": scaling}, VISITS).iloc[0]
    succeed("predictions", run["folder"], "--out", tmp_path / name)
    flags = f"--data {VISITS} --set data.scaling={scaling} --name again --out {tmp_path}"
    folder = succeed(f"score {tmp_path / name} {flags}").out
    assert_same_scores(run, {"folder": folder.strip()})
    found = imtsbench.predictions(run["folder"])
    assert np.square(found["prediction"] - found["truth"]).mean() == pytest.approx(run["mse_raw"])
    visits = pd.read_csv(VISITS, dtype={"patient_id": str}, parse_dates=["time"])
    readings = visits.drop(columns="outcome").melt(["patient_id", "time"]).dropna()
    both = found.merge(readings.rename(columns={"patient_id": "id"}), on=["id", "time", "variable"])
    assert len(both) == len(found) and (both["truth"] == both["value"]).all()


def test_an_exported_task_can_be_solved_without_us(floors, tmp_path):
    succeed(f"export synthetic --set data.series=103 --format csv --out {tmp_path}")
    inputs, queries = (pd.read_csv(tmp_path / f"test_{part}.csv") for part in ("inputs", "queries"))
    assert "truth" not in queries and "truth" in pd.read_csv(tmp_path / "val_queries.csv")
    assert inputs.merge(queries, on=["sample", "time"]).empty
    last = inputs.groupby(["sample", "variable"])["value"].last().rename("prediction")
    answered = queries.join(last, on=["sample", "variable"])
    scored = imtsbench.score(answered, data="synthetic", name="=m", out=tmp_path, options=SMALL)
    assert scored["mse"][0] == pytest.approx(floors["mse"][1], rel=1e-4)
    about = json.loads((tmp_path / "data.json").read_text())
    assert about["fingerprint"] == floors["data_fingerprint"][0]


def test_ushcn_is_exported_by_station_and_date(tmp_path):
    imtsbench.export("ushcn", out=tmp_path, options={"data.simulated": True, "data.windows": 30})
    panel = simulated_state("NY")
    for name, column in (("test_inputs", "value"), ("val_queries", "truth")):
        found = pd.read_parquet(tmp_path / f"{name}.parquet")
        day = np.searchsorted(panel.days, found["time"].to_numpy("datetime64[D]"))
        at = (
            np.searchsorted(panel.stations, found["id"]),
            day,
            found["variable"].map(ELEMENTS.index),
        )
        np.testing.assert_array_equal(found[column], panel.values[at])


def changed(column, value):
    return lambda table: table.assign(
        **{column: table[column].astype(object).mask(table.index == 5, value)}
    )


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda table: table.drop(5), r"lacks 1 of \d+ targets. .*: line 7 of the test queries"),
        (lambda table: table.iloc[[0, 1, 2, 1]], "line 5: sample 0, .* is repeated from line 3"),
        (changed("sample", 9999), "line 7: sample 9999, .* is not a test target"),
        (changed("step", -1), "line 7: .* is not a test target"),
        (changed("step", 0.5), "line 7: .* not a whole number"),
        (changed("variable", "z"), "line 7: 'z' in column 'variable' is none of"),
        (changed("time", 99), "line 7: .* column 'time' should be"),
        (changed("id", 999), "line 7: .* column 'id' should be"),
        (changed("prediction", None), "line 7: an empty cell in column 'prediction'"),
        (changed("prediction", "inf"), "line 7: 'inf' in column 'prediction'"),
        (changed("prediction", 1e300), "not finite"),
        (lambda table: table.assign(std=0), "line 2: '0' in column 'std' is not positive"),
        (lambda table: table.drop(columns="prediction"), "has no column 'prediction'"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(table, tmp_path, edit, message):
    edit(table).to_csv(tmp_path / "bad.csv", index=False)
    with pytest.raises(imtsbench.InputError, match=message):
        imtsbench.score(
            tmp_path / "bad.csv", data="synthetic", name="x", out=tmp_path, options=SMALL
        )
    assert not list(tmp_path.glob("*/result.json"))


def test_the_truth_in_a_file_is_never_what_is_scored(floors, table, tmp_path):
    forged = table.assign(truth=table["truth"].round(2))  # near enough to pass for the truth
    scored = imtsbench.score(forged, data="synthetic", name="x", out=tmp_path, options=SMALL)
    assert scored["mse"][0] == pytest.approx(floors["mse"][0], rel=1e-6)


def test_external_runs_stand_in_tables_and_the_latest_of_a_seed_counts(floors, table, tmp_path):
    out = shutil.copytree(Path(floors["folder"][0]).parent, tmp_path / "out")
    for seed, offset in ((0, 50), (0, 1), (1, 1.01)):
        moved = table.assign(prediction=table["prediction"] + offset)
        imtsbench.score(moved, data="synthetic", name="linear", seed=seed, out=out, options=SMALL)
    train(out, ["linear"], SMALL)
    said = " ".join(succeed("results", out).out.split())
    assert "linear [external] 2 0." in said and "Left out: 1 older" in said
    succeed("report --wandb disabled", out)
    page = (out / "report.html").read_text()
    assert "[external]: predicted elsewhere" in page and "Not drawn" not in page
    refused = command.imtsbench("predictions", next(out.glob("*linear-s1*")))
    assert refused.status == 2 and "no model to predict with" in refused.err


@pytest.mark.parametrize("task", ["forecast", "classify"])
def test_an_ensembles_weights_are_the_best_on_validation(tmp_path, task):
    models = ["mean", "last-value"] if task == "forecast" else ["logistic", "majority"]
    runs = train(tmp_path, models, SMALL | {"data.task": task, "data.missing_rate": 0.85})
    scales = imtsbench.load_data("synthetic", series=103).info.scaler.scale

    def loss(weight, tables):
        if task == "classify":
            one, other = (each.filter(regex="^p_").sort_index(axis=1) for each in tables)
            return log_loss(tables[0]["truth"], (weight * one + (1 - weight) * other).astype("f4"))
        one, other = (each["prediction"] - each["truth"] for each in tables)
        scale = tables[0]["variable"].map(dict(zip("abcd", scales, strict=True)))
        return np.square((weight * one + (1 - weight) * other) / scale).mean()

    val, test = (
        [imtsbench.predictions(folder, split=split) for folder in runs["folder"]]
        for split in ("val", "test")
    )
    best = minimize_scalar(loss, bounds=(0, 1), args=(val,)).x
    assert 0.01 < best < 0.99 or task == "classify"
    folder = succeed(f"ensemble {tmp_path} --name both --out {tmp_path}").out.strip()
    result = json.loads(Path(folder, "result.json").read_text())
    assert result["details"][f"weight/{runs['run'][0]}"] == pytest.approx(best, abs=1e-3)
    assert result["metrics"][result["cell"]["headline"]] == pytest.approx(
        loss(best, test), rel=1e-3
    )
    assert "both [ensemble]" in succeed("results", tmp_path).out


def test_the_weights_of_probabilities_are_those_that_made_the_labels():
    rng = np.random.default_rng(0)
    chances = rng.dirichlet(np.full(3, 0.3), (3, 20_000))
    mixed = np.tensordot([0.7, 0.3, 0], chances, 1)
    labels = (rng.random((20_000, 1)) > mixed.cumsum(1)).sum(1)
    data = SimpleNamespace(info=SimpleNamespace(has_labels=True))
    classes = SimpleNamespace(values=labels, of_classes=True, data=data)
    assert fitted_weights(chances, classes) == pytest.approx([0.7, 0.3, 0], abs=0.03)
    flags = SimpleNamespace(values=labels == 0, of_classes=False, data=data)
    assert fitted_weights(chances[..., 0], flags) == pytest.approx([0.7, 0.3, 0], abs=0.03)


def test_runs_on_different_data_make_no_ensemble(floors, tmp_path):
    other = shutil.copytree(floors["folder"][1], tmp_path / "other") / "result.json"
    other.write_text(other.read_text().replace(floors["data_fingerprint"][0], "other"))
    with pytest.raises(imtsbench.InputError, match="different data"):
        imtsbench.ensemble([floors["folder"][0], other.parent], out=tmp_path)
    with pytest.raises(imtsbench.InputError, match="has the fingerprint"):
        imtsbench.predictions(other.parent)


def test_a_nearest_neighbour_does_not_find_itself_in_the_validation_split(tmp_path):
    runs = train(tmp_path, ["ed-1nn"], SMALL | {"data.task": "classify", "data.missing_rate": 0.9})
    assert list(runs["status"]) == ["done"]
    table = imtsbench.predictions(runs["folder"][0], split="val")
    wrong = (table["truth"] != table["prediction"]).mean()
    assert wrong > 0
    assert runs["val_log_loss"][0] == pytest.approx(wrong * -np.log(1e-12))


def test_an_experiments_ensemble_is_that_of_the_command_for_each_seed(tmp_path):
    path = tmp_path / "both.yaml"
    path.write_text("{data: synthetic, models: [mean, last-value, gru], ensemble: [mean, gru]}")
    options = SMALL | {"data.missing_rate": 0.85, "trainer.max_epochs": 1}
    run = partial(imtsbench.run, path, options=options, out=tmp_path / "runs", wandb="disabled")
    runs = run(seeds=[0, 1]).set_index(["model", "seed"])
    assert sorted(runs.loc["ensemble"].index) == [0, 1]
    members = runs["folder"][[("mean", 0), ("gru", 1)]]
    by_hand = imtsbench.ensemble(list(members), out=tmp_path / "by-hand")
    assert runs["mse"]["ensemble", 1] == by_hand["mse"][0] != runs["mse"]["ensemble", 0]
    assert list(run(models=["mean"])["model"]) == ["mean"]
    path.write_text("{data: synthetic, models: [mean, gru], ensemble: [mean, lstm]}")
    with pytest.raises(imtsbench.InputError, match="ensemble: expected two or more of the file's"):
        run()
