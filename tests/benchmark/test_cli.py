import json
import os
import subprocess
import sys
from importlib.metadata import version

import pytest

from benchmark.planning.experiment import FORMER_NAMES, shipped
from lit_models.registry import MODELS
from tests.benchmark.command import EXECUTABLE, QUICK, STORED, imtsbench, rows, succeed


def test_help_loads_no_heavy_library():
    script = "import sys, benchmark.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "typer" in loaded and not {"torch", "numpy", "pandas", "pydantic"} & set(loaded)


def test_the_version_is_printed():
    assert succeed("--version").out == f"imtsbench {version('imtsbench')}\n"


def test_an_ascii_locale_is_no_crash():
    stored, narrow = STORED / "1", {"PYTHONIOENCODING": "ascii"}
    printed = subprocess.check_output([EXECUTABLE, "results", stored], env=os.environ | narrow)
    assert b"mean ? deviation" in printed


def test_list_names_everything_with_its_options():
    listed = {k: json.loads(succeed(f"list {k} --json").out) for k in ("models", "experiments")}
    assert [item["name"] for item in listed["models"]] == list(MODELS)
    assert [item["name"] for item in listed["experiments"]] == [*shipped(), *FORMER_NAMES]
    gru = next(item for item in listed["models"] if item["name"] == "gru")
    assert {"hidden", "dropout", "learning_rate"} <= set(gru["options"])
    assert "ushcn" in succeed("list data").out


def test_data_describes_a_data_set():
    summary = json.loads(succeed("data synthetic --set data.series=100 --json").out)
    assert summary["channels"] == ["a", "b", "c", "d"]
    assert summary["splits"] == {"train": 70, "val": 10, "test": 20}
    assert summary["missing"] == pytest.approx(0.25, abs=0.03)
    assert summary["fingerprint"] not in succeed("data synthetic").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run ushnc", "Did you mean ushcn"),
        ("run absent.yaml", "absent.yaml: no such file"),
        ("run", "--data"),
        ("run --data uschn --models mean", "Did you mean ushcn"),
        ("run ushcn --models dgm2l", "Did you mean dgm2-l"),
        ("run ushcn --models ,", "--models is empty"),
        ("run ushcn --models nowhere.py:Model", "nowhere.py"),
        ("run ushcn --models pathlib:Path", "not a subclass"),
        ("run ushcn --set model.hiden=3", "Did you mean model.hidden"),
        ("run ushcn --models mean --set model.hidden=3", "model.hidden"),
        ("run ushcn --models dgm2-l --set model.recurrence=ode", "model.recurrence"),
        ("run ushcn --set model.hidden=0", "model.hidden=0: Input should be greater than 0"),
        ("run ushcn --set model.learning_rate=.nan", "model.learning_rate"),
        ("run ushcn --set data.missing=0.1", "data.missing_rate"),
        ("run ushcn --set data.missing_rate=1", "data.missing_rate=1"),
        ("run ushcn --set data.state=NZ", "data.state"),
        ("run ushcn --set trainer.max_epoch=1", "Did you mean trainer.max_epochs"),
        ("run ushcn --set trainer.limit_test_batches=1", "trainer.limit_test_batches"),
        ("run ushcn --set trainer.precision=12", "trainer.precision=12"),
        ("run ushcn --set trainer.max_time=00:00:00:00", "trainer.max_time"),
        ("run ushcn --set hidden=3", "must begin with"),
        ("run ushcn --set model.hidden", "KEY=VALUE"),
        ("run ushcn --seeds 0,x", "--seeds x"),
        ("run ushcn --seeds -1", "--seeds -1"),
        ("run ushcn --devices 0", "--devices 0"),
        ("run ushcn --strategies dpp", "Did you mean ddp"),
        ("run ushcn", "ushcn_daily.tar.gz"),
        (f"{QUICK} --models dgm2-l --set data.task=classify", "dgm2-l cannot run on synthetic"),
        (f"{QUICK} --models gru --accelerator gpu --devices 99", "99 GPU"),
        (f"{QUICK} --models gru --set trainer.num_nodes=2", "--executor slurm"),
        (f"{QUICK} --models gru --out /dev/null/x", "--out"),
        ("data synthetic --set model.hidden=3", "must begin with data."),
        ("results nowhere", "nowhere is no folder"),
        ("results .", "holds no results"),
    ],
)
def test_bad_input_is_named_before_anything_is_run(line, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = imtsbench(line)
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err
    assert not list(tmp_path.iterdir())


def test_simulated_stations_stand_in_only_when_asked_and_say_so(tmp_path):
    line = "run ushcn --models mean,linear --set data.windows=200 --wandb disabled"
    outcome = succeed(line, "--simulate-missing", "--out", tmp_path)
    assert "ushcn_daily.tar.gz" in outcome.err
    for table in (outcome.out, succeed("results --format markdown", tmp_path).out):
        assert "(simulated)" in table and "Published" not in table
    assert [row["simulated"] for row in rows(tmp_path)] == [True, True]


def test_published_figures_are_shown_apart_with_their_verdict(real_data, tmp_path):
    line = "run ushcn --models mean --wandb disabled"
    ours, theirs = succeed(line, "--data-dir", real_data("ushcn"), "--out", tmp_path).out.split(
        "Published, not measured here (doubtful)"
    )
    assert "0.4983" in theirs and "0.4983" not in ours
