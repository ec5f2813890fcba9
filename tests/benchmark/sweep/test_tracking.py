import json
import os
import shutil
import socket
import subprocess
import sys

import pytest

from benchmark.store.collection import collect
from tests.benchmark.command import FAULTY, SMALL, imtsbench, rows, start, succeed
from tests.benchmark.wandb_records import read_runs, records
from tests.datamodules.mimic3.tables import ward


def test_each_cell_is_one_closed_run_and_the_table_follows(tmp_path):
    line = f"run {SMALL} --models mean,gru,{FAULTY}:IsKilled --out {tmp_path}"
    status, _, err = imtsbench(line)
    assert status == 1 and f"wandb sync {tmp_path}" in err
    for result, folder in collect([tmp_path]).runs:
        (run,) = read_runs(folder.path)
        assert run.exit_code == (result.status == "failed")
        assert (run.header.run_group, run.header.tags) == ("synthetic", ["simulated"])
        assert run.config["model"] == result.cell.settings.model
        assert run.config["data/series"] == 103 and run.config["simulated"]
        assert [row["val_mse"] for row in run.history] == [e["val_mse"] for e in folder.curve()]
        assert (result.metrics | {"status": result.status}).items() <= run.summary.items()

    (closing,) = read_runs(tmp_path / "table")
    assert closing.history[0]["leaderboard._type"] == "table-file"
    table = json.loads(next(tmp_path.rglob("leaderboard*.table.json")).read_text())
    logged = [dict(zip(table["columns"], row, strict=True)) for row in table["data"]]
    done = {row["model"]: row["mse"] for row in rows(tmp_path) if row["status"] == "done"}
    assert {row["model"]: row["mse"] for row in logged} == done

    # A retry replaces its record, and a finished run that lacks one gets it.
    before = [run.header.run_id for run in read_runs(tmp_path) if run.header.job_type == "run"]
    shutil.rmtree(next(tmp_path.glob("*mean*/wandb")))
    imtsbench(line)
    assert [r.header.run_id for r in read_runs(tmp_path) if r.header.job_type == "run"] == before


def test_online_without_a_login_never_prompts(tmp_path, monkeypatch):
    monkeypatch.setenv("NETRC", str(tmp_path / "absent"))
    monkeypatch.setenv("WANDB_BASE_URL", "http://127.0.0.1:1")
    monkeypatch.delenv("IMTSBENCH_OFFLINE")
    assert (
        "not logged in" in succeed(f"run {SMALL} --models mean --wandb online --out", tmp_path).err
    )
    assert [run.exit_code for run in read_runs(tmp_path)] == [0, 0]


def test_an_outage_loses_no_run(tmp_path):
    script = "from benchmark import cli; from benchmark.sweep import tracking; "
    script += "tracking.START_SECONDS = 2; cli.main()"
    environment = {
        k: v for k, v in os.environ.items() if k not in ("IMTSBENCH_OFFLINE", "WANDB_MODE")
    }
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        environment |= {"WANDB_BASE_URL": address, "WANDB_API_KEY": "0" * 40}
        command = [sys.executable, "-c", script, "run", *SMALL.split(), "--models", "mean,gru"]
        ended = subprocess.run(
            [*command, "--out", tmp_path], env=environment, capture_output=True, text=True
        )
    assert ended.returncode == 0 and "Going on offline" in ended.stderr, ended.stderr
    assert [run.exit_code for run in read_runs(tmp_path)] == [0, 0, 0], ended.stderr


@pytest.fixture
def crowded_folder(tmp_path):
    """A user's project, with packages named like ours."""
    for name in ("benchmark", "datamodules", "experiments", "lit_models"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("raise SystemExit('the wrong package')")
    return tmp_path


def test_a_strategy_sweep_in_a_users_own_project(crowded_folder):
    line = (
        "run ushcn --models gru --seeds 0,1 --devices 1,2 --strategies ddp,fsdp --accelerator cpu"
    )
    small = "--simulate-missing --set data.windows=100 --set trainer.max_epochs=1"
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    sweep = start(f"{line} {small}", cwd=crowded_folder, env=environment)
    err = sweep.communicate()[1]
    assert sweep.returncode == 0, err
    runs = collect([crowded_folder / "results" / "ushcn"]).runs
    assert [len(read_runs(folder.path)) for _, folder in runs] == [1] * 6


def test_patient_data_stays_on_the_machine(tmp_path):
    """Nothing with a row for each patient or label is sent: only named numbers, and no file."""
    ward().write(tmp_path / "data")
    line = "run --data mimic3-decompensation --models gru --set trainer.max_epochs=2"
    succeed(line, "--data-dir", tmp_path / "data", "--out", tmp_path / "out")
    ((result, folder),) = collect([tmp_path / "out"]).runs
    (path,) = folder.path.rglob("run-*.wandb")
    kinds = {record.WhichOneof("record_type") for record in records(path)}
    assert kinds <= {"header", "run", "telemetry", "metric", "history", "summary", "exit"}
    assert not list(folder.path.glob("wandb/*/files/*"))
    (run,) = read_runs(folder.path)
    pooled = {*result.row(), *folder.curve()[0], "version", "placement", "finished"}
    pooled |= {"machine_label"}
    for sent in (run.summary, *run.history):
        assert {key for key in sent if not key.startswith("_")} <= pooled
        assert not any(isinstance(value, list | dict) for value in sent.values())
    assert str(tmp_path) not in json.dumps(run.config)
