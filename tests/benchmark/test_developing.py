"""A researcher's own model, data class, metric and callbacks."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import torch
from lightning.pytorch.callbacks import LambdaCallback, LearningRateMonitor
from sklearn.metrics import matthews_corrcoef
from torchmetrics import MeanAbsoluteError

import imtsbench as api
from benchmark.planning.experiment import load_experiment
from benchmark.store.collection import collect
from lit_models.recurrent.plain import GRU
from tests.benchmark.command import EXECUTABLE, QUICK, imtsbench, rows, succeed
from tests.support import ROOT, make, quiet_trainer, synthetic

BRIEF = "--set trainer.max_epochs=2 --set data.harbours=60 --seeds 0 --accelerator cpu"
TIDES = f"run tides.yaml {BRIEF} --out out"


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "project", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WANDB_MODE", "disabled")


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def test_the_pages_commands_take_the_example_to_a_latex_table():
    (block,) = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "developing.md").read_text(), re.S)
    debug, audit, tune, run, results = (shlex.split(line)[1:] for line in block.splitlines())
    succeed("", *debug)
    assert not Path("results").exists()
    assert "passed every check" in succeed("", *audit).out
    tuned = succeed("", *tune, *BRIEF.split(), "--trials", 2)
    assert re.search(r"default +best", tuned.err) and "tides.net:Net  model.hidden=" in tuned.err
    own = load_experiment(tuned.out.strip()).data[0].models[-1].set
    assert own["model.hidden"] in (16, 32, 64) and "model.dropout" not in own
    succeed("", *run)
    latex = succeed("", *results).out
    assert r"\begin{tabular}" in latex and "within" in latex and "tides.net:Net" in latex

    (net,) = (run for run in collect([Path("results")]).runs if "Net" in run.result.cell.label)
    first, last = net.folder.curve()
    assert {"gradient_norm", "lr-Adam", "val_within"} <= first.keys()
    assert first["recurrent_norm"] != last["recurrent_norm"]
    succeed("report results/tides")
    assert "Logged by" in Path("results/tides/report.html").read_text()


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("tides/data.py", "12.42", "12.0"),
        ("tides/metrics.py", "<=", "<"),
        ("tides/callbacks.py", "batch_size=1", "batch_size=2"),
    ],
)
def test_editing_the_data_class_a_metric_or_a_callback_makes_a_new_run(file, old, new):
    succeed(TIDES, "--models", "gru")
    assert "0 runs to do" in succeed(TIDES, "--models", "gru").err
    edit(file, old, new)
    assert "1 older run" in succeed(TIDES, "--models", "gru").out
    assert [row["current"] for row in rows("out")] == [True, False]


def test_a_failure_names_the_users_line_and_debug_lets_it_through():
    edit("tides/layers.py", "        return super()", "        1 / 0\n        return super()")
    assert imtsbench(TIDES, "--models", "tides.net:Net").status == 1
    assert rows("out")[0]["error"].endswith(f"by zero at {Path('tides/layers.py').resolve()}:11")
    with pytest.raises(ZeroDivisionError):
        imtsbench(TIDES, "--debug")

    edit("tides/net.py", "len(info.channels)", "info.chanels")
    status, _, err = imtsbench(TIDES)
    assert status == 2 and "AttributeError at" in err and "net.py:13" in err
    with pytest.raises(AttributeError):
        imtsbench(TIDES, "--debug")


def test_debug_stops_at_a_breakpoint():
    edit(
        "tides/layers.py", "        return super()", "        breakpoint()\n        return super()"
    )
    typed = "print('width', values.shape[-1])\nimport sys; sys.breakpointhook = int\ncontinue\n"
    command = [EXECUTABLE, *TIDES.split(), "--debug"]
    ended = subprocess.run(command, input=typed, capture_output=True, text=True)
    assert ended.returncode == 0 and "width 2" in ended.stdout and not Path("out").exists()


@pytest.mark.parametrize("place", ["", "--devices 2"])
def test_a_metric_of_values_is_given_the_observed_targets_in_the_datas_units(place):
    succeed(f"{QUICK} --models gru {place} --set score.metrics=MeanAbsoluteError --out out")
    (row,) = rows("out")
    assert row["mean_absolute_error"] == pytest.approx(row["mae_raw"], rel=1e-5)


def test_a_metric_of_classes_can_be_the_headline_which_picks_the_epoch_and_ranks():
    metric = "{class_path: 'torchmetrics.classification:MulticlassMatthewsCorrCoef', name: mcc, "
    metric += "init_args: {num_classes: 3}}"
    options = ["--set", f"score.metrics={metric}", "--set", "score.headline=mcc"]
    line = f"{QUICK} --set data.task=classify --set trainer.max_epochs=8 --out out"
    table = succeed(line, "--models", "majority,gru", *options).out
    assert table.index(" gru") < table.index(" majority")
    result, folder = next(run for run in collect([Path("out")]).runs if run.result.epochs > 1)
    curve, scores = [epoch["val_mcc"] for epoch in folder.curve()], np.load(folder.scores)
    assert curve[result.best_epoch] == max(curve) > curve[0]
    expected = matthews_corrcoef(scores["truth"].argmax(1), scores["probability"].argmax(1))
    assert result.metrics["mcc"] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("score.headline=auprc", "Unknown score.headline 'auprc'"),
        ("score.metrics={class_path: R2Score, name: mse}", "already have the key mse"),
        ("score.metrics=AUROC", "score.metrics: AUROC: TypeError"),
        ("trainer.callbacks=LearningRateMoniter", "Did you mean LearningRateMonitor"),
        (
            "trainer.callbacks=tides.net:Net",
            "not a subclass of lightning.pytorch.callbacks.Callback",
        ),
        ("trainer.callbacks=StochasticWeightAveraging", "Use WeightAveraging"),
        ("trainer.logger={class_path: CSVLogger, init_args: {a: 1}}", "unexpected keyword"),
    ],
)
def test_a_bad_component_is_named_before_anything_is_run(option, message):
    status, _, err = imtsbench(f"{QUICK} --models gru --out out --set", option)
    assert status == 2 and message in err and not Path("out").exists()


def test_tensorboard_and_the_profiler_write_into_the_run_and_are_no_part_of_its_id():
    watching = "--set trainer.logger=TensorBoardLogger --set trainer.profiler=simple"
    succeed(f"{QUICK} --models gru {watching} --out out")
    events = b"".join(path.read_bytes() for path in Path("out").glob("*/**/events.out.*"))
    assert b"val_mse" in events and b"test_mse" in events
    assert "training_step" in next(Path("out").glob("*/fit-profile.txt")).read_text()
    assert "0 runs to do" in succeed(f"{QUICK} --models gru --out out").err


def test_averaged_weights_are_the_ones_validated_and_tested():
    averaging = "null,{class_path: EMAWeightAveraging, init_args: {decay: 0.9}}"
    succeed(f"{QUICK} --models gru --out out --sweep", f"trainer.callbacks={averaging}")
    plain, averaged = sorted(collect([Path("out")]).runs, key=lambda r: r.result.metrics["val_mse"])
    assert averaged.result.cell.extensions  # an average lags behind, early in training
    one, other = ([e["train_loss"] for e in run.folder.curve()] for run in (plain, averaged))
    assert one == other
    assert "optimizer_states" not in torch.load(averaged.folder.best_checkpoint)


def test_python_takes_classes_and_says_when_it_reuses(monkeypatch, caplog):
    monkeypatch.syspath_prepend(".")
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    from tides.data import Tides

    options = {"trainer.callbacks": [LearningRateMonitor], "score.metrics": MeanAbsoluteError}
    given = {"data": Tides, "models": "gru", "options": options | {"trainer.max_epochs": 1}}
    first = api.run(**given, timeout=200)
    assert (
        first["threads"][0] == 1 and "mean_absolute_error" in first and "reused" not in caplog.text
    )
    api.run(**given)
    assert "1 of 1 results are reused" in caplog.text
    assert api.run(**given, force=True)["train_seconds"][0] != first["train_seconds"][0]
    data = api.load_data(Tides, harbours=20)
    assert isinstance(data, Tides) and isinstance(api.load_model(GRU, data.info), GRU)
    with pytest.raises(api.InputError, match="give the class and not an instance"):
        api.run(**given | {"options": {"trainer.callbacks": LearningRateMonitor()}})


def test_an_entry_point_adds_a_data_set(monkeypatch):
    Path("tides-1.dist-info").mkdir()
    Path("tides-1.dist-info/METADATA").write_text("Name: tides\nVersion: 1\n")
    Path("tides-1.dist-info/entry_points.txt").write_text(
        "[imtsbench.data]\nsea = tides.data:Tides"
    )
    monkeypatch.syspath_prepend(Path.cwd())
    succeed("run --data sea --models mean")
    assert json.loads(succeed("data sea --json").out)["channels"] == ["inner", "outer"]


def test_a_report_never_imports_the_data_class_that_a_run_names():
    succeed(TIDES, "--models", "linear")
    edit("tides/data.py", "import numpy", "open('imported', 'w'); import numpy")
    succeed("report out --show-series")
    assert "never loaded" in Path("out/report.html").read_text() and not Path("imported").exists()


def test_a_users_own_brier_score_keeps_its_name(tmp_path):
    metric = "--set 'score.metrics=[{class_path: MeanAbsoluteError, name: brier}]'"
    succeed(f"{QUICK} --models logistic --set data.task=multilabel {metric} --out {tmp_path}")
    (run,) = collect([tmp_path]).runs
    scores = np.load(run.folder.scores)
    expected = np.abs(scores["probability"] - scores["truth"]).mean()
    assert run.result.metrics["brier"] == pytest.approx(expected) and "terms/brier" not in scores


def test_a_cosine_schedule_can_move_at_each_step():
    model, data = (
        make("gru", synthetic().info, schedule="cosine", schedule_interval="step"),
        synthetic(),
    )
    rates = []
    watcher = LambdaCallback(
        on_train_batch_start=lambda t, *_: rates.append(t.optimizers[0].param_groups[0]["lr"])
    )
    quiet_trainer(max_epochs=2, limit_train_batches=3, callbacks=[watcher]).fit(
        model, datamodule=data
    )
    assert rates == pytest.approx(3e-3 * (1 + np.cos(np.pi * np.arange(6) / 6)) / 2)
