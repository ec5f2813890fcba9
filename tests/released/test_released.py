"""What users have from each release still opens, predicts the same, and goes by the same names.

A release's folder has `surface.json`, its public names, and `stored.tar.xz`, which it wrote itself
from generated data. From 86c747d on it also has the fingerprints of the built-in data sets, and of
generated tables under each option of the reader. None of them is ever made anew.
"""

import inspect
import json
import shutil
import tarfile
from dataclasses import fields
from pathlib import Path
from pkgutil import resolve_name

import pandas as pd
import pytest
import torch
import typer

import imtsbench
from benchmark.cli import app
from benchmark.planning.catalog import find_model
from benchmark.store.cell import ScoreOptions, TrainerOptions
from datamodules.errors import DataMissingError
from datamodules.options import options_of
from datamodules.table.source import Table
from tests.benchmark.command import rows, succeed

FOLDER = Path(__file__).parent
RELEASES = ["8631ef5", "86c747d"]
TASKS = ["forecast", "classify", "interpolate"]


def recorded(release, name):
    return json.loads((FOLDER / release / f"{name}.json").read_text())


def predicted_in(release):
    with tarfile.open(FOLDER / release / "stored.tar.xz") as archive:
        return [Path(release, name) for name in archive.getnames() if name.endswith("predicted.pt")]


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    for release in RELEASES:
        shutil.unpack_archive(FOLDER / release / "stored.tar.xz", folder / release, filter="data")
    return folder


@pytest.fixture(params=RELEASES)
def stored(request, unpacked):
    return unpacked / request.param


@pytest.fixture
def second(unpacked):
    """What 86c747d stored, which has kinds of file that the first release lacked."""
    return unpacked / "86c747d"


@pytest.fixture(params=RELEASES)
def surface(request):
    return recorded(request.param, "surface")


def assert_same_rows(folder):
    then, now = json.loads((folder / "rows.json").read_text()), rows(folder)
    assert [{key: new[key] for key in old} for old, new in zip(then, now, strict=True)] == then
    table = succeed("results", folder).out
    assert all(row["model"] in table for row in then)
    return table


def assert_kept(released, present):
    lost = {name: set(names) - set(present(name)) for name, names in released.items()}
    assert not any(lost.values()), {name: names for name, names in lost.items() if names}


@pytest.mark.parametrize(
    "path",
    [path for each in RELEASES for path in predicted_in(each)],
    ids=lambda path: str(path.parent),
)
def test_a_checkpoint_predicts_what_it_did(unpacked, path):
    folder = unpacked / path.parent
    if (folder / "result.json").exists():
        model = imtsbench.load_trained(folder)
    else:  # from a plain trainer, on data with a calendar and static values
        model = find_model(folder.name).cls.load_from_checkpoint(folder / "best.ckpt").eval()
    batch = torch.load(folder.parent / "batch.pt")
    with torch.no_grad():
        now = model(imtsbench.Series(**batch["series"]), imtsbench.Query(**batch["query"]))
    then = torch.load(unpacked / path)
    torch.testing.assert_close({key: getattr(now, key) for key in then}, then, atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("task", TASKS)
def test_result_folders_give_the_rows_that_they_did(stored, task):
    assert_same_rows(stored / "runs" / task)


def test_an_ensemble_and_an_external_run_give_the_rows_that_they_did(second):
    table = assert_same_rows(second / "derived")
    assert "ensemble [ensemble]" in table and "theirs [external]" in table


def test_folds_give_the_rows_that_they_did_and_are_pooled(second):
    assert "3 folds pooled" in assert_same_rows(second / "folds")


def test_a_file_of_predictions_scores_what_it_did(second, tmp_path):
    options = {"data.series": 60}
    file = second / "predictions.csv"
    now = imtsbench.score(file, data="synthetic", name="theirs", options=options, out=tmp_path)
    then = next(row for row in rows(second / "derived") if row["model"] == "theirs")
    assert [now["mse"][0], now["crps"][0]] == pytest.approx([then["mse"], then["crps"]])


def test_an_export_holds_the_tables_that_it_did(second, tmp_path):
    imtsbench.export("synthetic", options={"data.series": 60}, format="csv", out=tmp_path)
    tables = list((second / "exported").glob("*.csv"))
    assert len(tables) == 6
    for then in tables:
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / then.name), pd.read_csv(then))


def test_a_tuning_folder_can_be_tuned_in_and_its_experiment_run(second, tmp_path):
    out = shutil.copytree(second / "tuning", tmp_path / "tuning")
    succeed("run --wandb disabled", out / "tuned.yaml", "--out", tmp_path / "tuned")
    journal = (out / "studies.journal").read_text()
    options = "--set data.series=60 --set model.hidden=4 --set trainer.max_epochs=1"
    succeed(f"tune --data synthetic --models gru --trials 2 {options} --out", out)
    assert (out / "studies.journal").read_text().startswith(journal)


TABLES = recorded("86c747d", "tables")


@pytest.mark.parametrize(
    "case", TABLES, ids=lambda case: " ".join([case["file"], *case["options"]])
)
def test_a_table_keeps_its_fingerprint(second, case, monkeypatch):
    monkeypatch.chdir(second / "tables")
    assert imtsbench.load_data(case["file"], **case["options"]).fingerprint == case["fingerprint"]


def test_those_tables_use_each_option_that_the_reader_had():
    options = recorded("86c747d", "surface")["classes"][f"{Table.__module__}:Table"]
    used = {option for case in TABLES for option in case["options"]}
    assert set(options) - used == {"path", "data_dir", "offline"}


@pytest.mark.parametrize(("name", "then"), recorded("86c747d", "fingerprints").items())
def test_a_data_sets_defaults_keep_their_fingerprint(real_data, name, then):
    data = imtsbench.load_data(name, data_dir=real_data(""), **then["options"])
    try:
        assert data.fingerprint == then["fingerprint"]
    except DataMissingError:
        pytest.skip(f"needs the real {name} data in IMTSBENCH_DATA")


def test_a_run_on_a_table_predicts_what_it_did(stored):
    runs = [path.parent for path in stored.glob("table/*/*/result.json")]
    assert len(runs) == 4
    for run in runs:
        then = pd.read_parquet(run / "predicted.parquet")
        now = imtsbench.predict(run, stored / "visits.csv")
        pd.testing.assert_frame_equal(now, then, check_dtype=False, atol=1e-3, rtol=1e-4)


def test_the_report_opens_old_runs(stored, tmp_path):
    succeed("report --wandb disabled", stored / "gated", "--out", tmp_path / "report.html")
    assert "Learning curves" in (tmp_path / "report.html").read_text()


def test_a_baseline_file_gates_old_and_new_runs(stored, tmp_path):
    options = "--set data.series=60 --set model.hidden=4 --set trainer.max_epochs=2"
    succeed(
        f"run --data synthetic --models mean,linear,gru --seeds 0,1,2 {options}",
        *("--wandb", "disabled", "--out", tmp_path),
    )
    for folder in (stored / "gated", tmp_path):
        assert (
            "gate: passed" in succeed("check", folder, "--baseline", stored / "baseline.yaml").out
        )


def test_an_unfinished_run_is_listed_and_its_folder_can_be_run_in(unpacked, tmp_path):
    out = shutil.copytree(unpacked / "8631ef5" / "unfinished", tmp_path / "unfinished")
    assert "synthetic gru seed 0" in succeed("results", out).out
    (last,) = out.glob("*/last.ckpt")
    assert find_model("gru").cls.load_from_checkpoint(last).options["hidden"] == 4
    succeed("run --data synthetic --models mean --wandb disabled --out", out)
    assert last.exists()


def test_the_python_names_and_their_arguments_stay(surface):
    def arguments(name):
        thing = getattr(imtsbench, name)
        if hasattr(thing, "model_fields"):
            return thing.model_fields
        called = thing if inspect.isfunction(thing) or issubclass(thing, tuple) else thing.__init__
        return inspect.signature(called).parameters

    assert_kept(surface["python"], arguments)


def test_models_data_modules_and_their_bases_stay_where_they_were(surface):
    assert_kept(surface["classes"], lambda name: options_of(resolve_name(name)))


@pytest.mark.parametrize("kind", ["models", "data", "experiments"])
def test_the_registries_keep_their_names_and_options(surface, kind):
    listed = {each["name"]: each for each in json.loads(succeed(f"list {kind} --json").out)}
    assert_kept(surface[kind], lambda name: listed[name].get("options", ()))


def test_the_flags_and_trainer_options_stay(surface):
    commands = typer.main.get_command(app).commands
    assert_kept(surface["flags"], lambda name: [o for p in commands[name].params for o in p.opts])
    assert set(surface["trainer"]) <= {field.name for field in fields(TrainerOptions)}
    assert set(surface.get("score", ())) <= {field.name for field in fields(ScoreOptions)}


@pytest.mark.parametrize("task", TASKS)
def test_a_new_run_has_the_row_keys(tmp_path, task):
    options = {"data.task": task, "data.series": 60, "trainer.max_epochs": 1}
    options |= {"model.hidden": 4, "model.samples": 4}
    models = ["gru", "dmm"] if task != "classify" else ["gru"]
    table = imtsbench.run(
        data="synthetic", models=models, options=options, out=tmp_path, wandb="disabled"
    )
    for release in RELEASES:
        assert set(recorded(release, "surface")["row keys"][task]) <= set(table.columns)
