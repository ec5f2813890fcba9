"""The first command on other people's machines, which are imitated here."""

import os
import platform
import subprocess

from benchmark.sweep import processes
from lit_models.floors import boosting
from tests.benchmark.command import QUICK, imtsbench, rows, start, succeed
from tests.support import ROOT


def test_windows_is_told_of_wsl_at_once(monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    monkeypatch.delattr("signal.SIGHUP")
    refused = imtsbench("--help")
    assert refused.status == 2 and "WSL" in refused.err


def test_on_macos_a_run_is_spawned_and_xgboost_has_one_thread(tmp_path, monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr("torch.get_num_threads", lambda: 8)
    assert boosting._threads() == 1
    methods, get_context = [], processes.multiprocessing.get_context
    monkeypatch.setattr(
        "multiprocessing.get_context", lambda method: methods.append(method) or get_context(method)
    )
    succeed(f"{QUICK} --models mean --out {tmp_path}")
    assert methods == ["spawn"]


def test_a_broken_library_costs_its_own_model_even_under_a_long_tmpdir(tmp_path):
    (tmp_path / "site-packages").mkdir()
    (tmp_path / "site-packages" / "xgboost.py").write_text("raise ValueError('no libomp.dylib')")
    (long := tmp_path / ("long" * 30)).mkdir()
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site-packages"), "TMPDIR": str(long)}
    sweep = start(f"{QUICK} --models xgboost,mean --out {tmp_path}/out", env=environment)
    said = sweep.communicate()[1]
    assert sweep.returncode == 0 and "no libomp.dylib" in said and "brew install libomp" in said
    assert [(row["model"], row["status"]) for row in rows(tmp_path / "out")] == [("mean", "done")]


def test_make_checks_the_interpreter_and_replaces_a_half_made_environment(tmp_path):
    def make(interpreter):
        """The script stands in for Python, so nothing is ever installed."""
        python.write_text(f"#!/bin/sh\n{interpreter}\n")
        python.chmod(0o755)
        command = ["make", "-C", ROOT, f"VENV={venv}", f"PYTHON={python}", "install"]
        return subprocess.run(command, capture_output=True, text=True)

    python, venv = tmp_path / "python", tmp_path / "venv"
    assert "needs Python 3.11 or later" in make("exit 1").stderr and not venv.exists()
    assert make(f'[ "$1" = -c ] || {{ touch {venv}/half; exit 1; }}').returncode
    assert (venv / "half").exists()
    make(f'[ "$1" = -c ] || touch {venv}/whole')
    assert (venv / "whole").exists() and not (venv / "half").exists()
