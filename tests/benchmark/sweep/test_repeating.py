"""A run records where it came from, and its folder runs it again."""

import subprocess
from pathlib import Path

from benchmark.store.results import RunFolder
from tests.benchmark.command import QUICK, succeed
from tests.benchmark.planning.test_identity import model, write


def git(*arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    return subprocess.check_output(["git", *identity, *arguments], text=True).strip()


def recorded(out):
    (path,) = Path(out).glob("*/result.json")
    return RunFolder(path.parent).result()


def test_a_run_records_its_command_and_the_commit_of_the_users_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"model.py": model(), "layers.py": "LEVEL = 1"})
    git("init", "--quiet")
    git("add", ".")
    git("commit", "--quiet", "--message", "First")
    for out, is_clean in {"clean": True, "dirty": False}.items():
        succeed(line := f"{QUICK} --models model.py:Net --out {out}")
        result = recorded(out)
        assert result.command.endswith(line)
        assert (result.git_commit, result.git_clean) == (git("rev-parse", "HEAD"), is_clean)
        write({"layers.py": "LEVEL = 2"})


def test_a_runs_folder_runs_that_cell_again(tmp_path):
    succeed(f"{QUICK} --models gru --set model.hidden=5 --seeds 7 --out {tmp_path}/first")
    first = recorded(tmp_path / "first")
    succeed(f"run {tmp_path}/first/{first.run} --wandb disabled --out {tmp_path}/again")
    succeed(f"run {tmp_path}/first/{first.run} --wandb disabled")
    for again in (recorded(tmp_path / "again"), recorded(tmp_path / "first")):
        assert (again.run, again.metrics) == (first.run, first.metrics)
        assert again.finished > first.finished
