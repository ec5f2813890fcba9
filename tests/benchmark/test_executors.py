import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.benchmark.command import (
    EXECUTABLE,
    FAULTY,
    QUICK,
    imtsbench,
    rows,
    start,
    succeed,
    wait_until,
)

WITNESSED = f"{QUICK} --models {FAULTY}:Witness"


def epochs_by_run(folder):
    files = sorted(folder.glob("*/epochs"))
    return [[int(line.split()[0]) for line in path.read_text().splitlines()] for path in files]


def namespace_command():
    """A new network with only loopback, and new process ids, so that nothing outlives the test."""
    own = ["--net", "--pid", "--fork", "--kill-child", "--mount-proc"]
    for command in (["unshare", *own], ["unshare", "--map-root-user", *own]):
        if shutil.which("unshare") and not subprocess.call([*command, "true"]):
            return command
    pytest.skip("Ray is only started in a network namespace, and none may be made here")


def test_ray_runs_a_lost_nodes_cell_again(tmp_path):
    line, out = f"{WITNESSED} --seeds 0,1", tmp_path / "ray"
    out.mkdir()
    # With this file at home, a new cluster does not look for a cloud's metadata service.
    (tmp_path / "ray_bootstrap_config.yaml").write_text("{}")
    quiet = {"HOME": str(tmp_path), "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:1"}
    sweep = [EXECUTABLE, *shlex.split(line), "--executor", "ray", "--out", out]
    script = [sys.executable, "-P", Path(__file__).with_name("ray_cluster.py"), out, *sweep]
    ended = subprocess.run(
        [*namespace_command(), *script],
        env=os.environ | quiet,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert ended.returncode == 0, ended.stderr
    assert sorted(epochs_by_run(out)) == [[0, 1], [0, 1, 1]]
    succeed(line, "--out", tmp_path / "local")
    assert [row["mse"] for row in rows(out)] == [row["mse"] for row in rows(tmp_path / "local")]


def test_submitit_requeues_a_run_that_is_out_of_time(tmp_path):
    line = f"{WITNESSED} --executor slurm --executor-option cluster=local --out {tmp_path}"
    (tmp_path / "hold").touch()
    sweep = start(line)
    wait_until(lambda: epochs_by_run(tmp_path) == [[0, 1]], sweep=sweep)
    pid = int(next(tmp_path.glob("*/epochs")).read_text().split()[1])
    task = next(p for p in psutil.Process(pid).parents() if "submitit.core._submit" in p.cmdline())
    task.send_signal(signal.SIGUSR2)  # Slurm's warning before it pre-empts a job
    wait_until(lambda: epochs_by_run(tmp_path) == [[0, 1, 1]], sweep=sweep)
    (tmp_path / "hold").unlink()
    err = sweep.communicate()[1]
    assert sweep.returncode == 0, err
    assert [row["epochs"] for row in rows(tmp_path)] == [2]
    assert "0 runs to do" in succeed(line).err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--executor ray --executor-option adress=x", "Did you mean address"),
        ("--executor slurm --executor-option cluster=local --executor-option nods=2", "nods"),
        ("--executor-option a=b", "--executor ray or slurm"),
    ],
)
def test_a_bad_executor_option_is_named(tmp_path, flags, message):
    status, _, err = imtsbench(f"{QUICK} --models gru {flags} --out {tmp_path}")
    assert status == 2 and message in err
