"""The whole command on the stand-in GPU."""

import json
import os

import pytest

from benchmark.sweep.hardware import cpu_name
from tests.benchmark.command import QUICK, SMALL, rows, start, succeed
from tests.standin import access

pytestmark = pytest.mark.hardware


def on_the_stand_in(line):
    if reason := access.why_unavailable():
        pytest.skip(reason)
    environment = {k: v for k, v in os.environ.items() if k != "CUDA_VISIBLE_DEVICES"}
    command = start(line, env=environment | access.environment())
    out, err = command.communicate()
    assert command.returncode == 0, err + out
    return out


def test_runs_share_the_gpu_in_each_precision_and_say_so(tmp_path):
    line = f"{QUICK} --models gru,mean --sweep trainer.precision=32-true,bf16-mixed,16-mixed"
    on_the_stand_in(f"{line} --accelerator auto --jobs 2 --out {tmp_path}/gpu")
    succeed(f"{QUICK} --models gru --out {tmp_path}/cpu")
    (cpu,) = rows(tmp_path / "cpu")
    *trained, floor = sorted(rows(tmp_path / "gpu"), key=lambda row: row["model"])
    assert (floor["device_name"], floor["shared_device"]) == (cpu_name(), False)
    assert len({row["mse"] for row in trained}) == 3
    for row in trained:
        assert (row["device_name"], row["host_cpu"]) == ("Stand-in GPU", cpu_name())
        tolerance = 1e-4 if row["trainer.precision"] == "32-true" else 0.05
        assert row["mse"] == pytest.approx(cpu["mse"], rel=tolerance)
    if len(os.sched_getaffinity(0)) > 1:
        assert sum(row["shared_device"] for row in trained) >= 2


def test_the_doctor_passes_the_gpu():
    out = on_the_stand_in("doctor --strategies= --timeout 600")
    assert "GPU 0: Stand-in GPU" in out and out.count("ok    GPU 0") == 3


def test_speed_and_a_tuning_trial_report_the_gpus_costs(tmp_path):
    flags = f"{SMALL} --models gru --accelerator gpu"
    on_the_stand_in(f"speed {flags} --batch-sizes 2 --wandb disabled --out {tmp_path}/speed")
    (row,) = rows(tmp_path / "speed")
    assert row["device_name"] == "Stand-in GPU" and row["step_ms"] > row["predict_ms"] > 0
    on_the_stand_in(f"tune {flags} --trials 1 --out {tmp_path}/tuning")
    (trial,) = (json.loads(path.read_text()) for path in tmp_path.glob("tuning/*/result.json"))
    assert max(trial["peak_memory_mb"], row["peak_memory_mb"]) < 100  # the host's is hundreds
