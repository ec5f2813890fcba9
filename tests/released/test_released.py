"""What users have from each release still opens, predicts the same, and goes by the same names.

A release's folder has `surface.json`, its public names, and `stored.tar.xz`, which it wrote itself
from generated data. Neither is ever made anew.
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
from benchmark.store.cell import TrainerOptions
from datamodules.options import options_of
from tests.benchmark.command import rows, succeed

RELEASE = Path(__file__).with_name("8631ef5")
SURFACE = json.loads((RELEASE / "surface.json").read_text())
with tarfile.open(RELEASE / "stored.tar.xz") as archive:
    PREDICTED = [Path(name) for name in archive.getnames() if name.endswith("predicted.pt")]
TASKS = list(SURFACE["row keys"])


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    shutil.unpack_archive(RELEASE / "stored.tar.xz", folder, filter="data")
    return folder


def assert_kept(released, present):
    lost = {name: set(names) - set(present(name)) for name, names in released.items()}
    assert not any(lost.values()), {name: names for name, names in lost.items() if names}


@pytest.mark.parametrize("path", PREDICTED, ids=lambda path: str(path.parent))
def test_a_checkpoint_predicts_what_it_did(stored, path):
    folder = stored / path.parent
    if (folder / "result.json").exists():
        model = imtsbench.load_trained(folder)
    else:  # from a plain trainer, on data with a calendar and static values
        model = find_model(folder.name).cls.load_from_checkpoint(folder / "best.ckpt").eval()
    batch = torch.load(folder.parent / "batch.pt")
    with torch.no_grad():
        now = model(imtsbench.Series(**batch["series"]), imtsbench.Query(**batch["query"]))
    then = torch.load(stored / path)
    torch.testing.assert_close({key: getattr(now, key) for key in then}, then, atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("task", TASKS)
def test_result_folders_give_the_rows_that_they_did(stored, task):
    folder = stored / "runs" / task
    then, now = json.loads((folder / "rows.json").read_text()), rows(folder)
    assert [{key: new[key] for key in old} for old, new in zip(then, now, strict=True)] == then
    table = succeed("results", folder).out
    assert all(row["model"] in table for row in then)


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


def test_an_unfinished_run_is_listed_and_its_folder_can_be_run_in(stored, tmp_path):
    out = shutil.copytree(stored / "unfinished", tmp_path / "unfinished")
    assert "synthetic gru seed 0" in succeed("results", out).out
    (last,) = out.glob("*/last.ckpt")
    assert find_model("gru").cls.load_from_checkpoint(last).options["hidden"] == 4
    succeed("run --data synthetic --models mean --wandb disabled --out", out)
    assert last.exists()


def test_the_python_names_and_their_arguments_stay():
    def arguments(name):
        thing = getattr(imtsbench, name)
        if hasattr(thing, "model_fields"):
            return thing.model_fields
        called = thing if inspect.isfunction(thing) or issubclass(thing, tuple) else thing.__init__
        return inspect.signature(called).parameters

    assert_kept(SURFACE["python"], arguments)


def test_models_data_modules_and_their_bases_stay_where_they_were():
    assert_kept(SURFACE["classes"], lambda name: options_of(resolve_name(name)))


@pytest.mark.parametrize("kind", ["models", "data", "experiments"])
def test_the_registries_keep_their_names_and_options(kind):
    listed = {each["name"]: each for each in json.loads(succeed(f"list {kind} --json").out)}
    assert_kept(SURFACE[kind], lambda name: listed[name].get("options", ()))


def test_the_flags_and_trainer_options_stay():
    commands = typer.main.get_command(app).commands
    assert_kept(SURFACE["flags"], lambda name: [o for p in commands[name].params for o in p.opts])
    assert set(SURFACE["trainer"]) <= {field.name for field in fields(TrainerOptions)}


@pytest.mark.parametrize("task", TASKS)
def test_a_new_run_has_the_row_keys(tmp_path, task):
    options = {"data.task": task, "data.series": 60, "trainer.max_epochs": 1}
    options |= {"model.hidden": 4, "model.samples": 4}
    models = ["gru", "dmm"] if task != "classify" else ["gru"]
    table = imtsbench.run(
        data="synthetic", models=models, options=options, out=tmp_path, wandb="disabled"
    )
    assert set(SURFACE["row keys"][task]) <= set(table.columns)
