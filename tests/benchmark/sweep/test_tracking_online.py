"""The mirror against a W&B server of our own."""

import logging
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import wandb

from benchmark.store.collection import collect
from benchmark.sweep import tracking
from benchmark.sweep.tracking import Mirror
from tests.benchmark.command import QUICK, succeed
from tests.benchmark.sweep.wandb_server import Server
from tests.benchmark.wandb_records import read_runs

WANDB = str(Path(sys.executable).with_name("wandb"))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("finished")
    succeed(f"{QUICK} --models gru --seeds 0,1 --out {out}")
    return out


@pytest.fixture
def runs(finished, tmp_path):
    return collect([shutil.copytree(finished, tmp_path / "out")]).runs


@pytest.fixture
def server(tmp_path, monkeypatch):
    """The server, and a user who is logged in to it and has chosen no mode."""
    wandb.teardown()
    with Server() as server:
        monkeypatch.chdir(tmp_path)
        monkeypatch.delenv("WANDB_MODE")
        monkeypatch.setenv("WANDB_BASE_URL", server.address)
        monkeypatch.setenv("WANDB_API_KEY", "0" * 40)
        monkeypatch.setenv("WANDB_CONFIG_DIR", str(tmp_path / "config"))
        monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
        yield server
        wandb.teardown()
        server.shutdown()


def mirrored(runs, mode=None):
    mirror = Mirror(runs[0].folder.path.parent, "experiment", mode, offline=False)
    for run in runs:
        mirror.finished(run)
    mirror.close()


def test_each_cell_is_a_run_of_its_own_in_the_users_group(server, runs, monkeypatch):
    for name, value in {"RUN_ID": "one", "TAGS": "a,b", "RUN_GROUP": "mine"}.items():
        monkeypatch.setenv(f"WANDB_{name}", value)
    mirrored(runs)
    assert len(server.runs) == 2
    for _, folder in runs:
        run_id = (folder.path / "wandb-id").read_text()
        run = server.runs[run_id]
        assert (run["project"], run["groupName"]) == ("imtsbench", "mine")
        assert run["tags"] == ["a", "b", "simulated"] and server.exit_codes[run_id] == 0
        sent = [row["val_mse"] for row in server.history[run_id]]
        assert sent == [epoch["val_mse"] for epoch in folder.curve()]


@pytest.mark.parametrize(("way", "records"), [("offline", 1), ("disabled", 0), ("dryrun", 1)])
def test_nothing_is_sent_once_the_user_has_said_so(server, runs, monkeypatch, way, records):
    if way == "dryrun":
        monkeypatch.setenv("WANDB_MODE", way)
    else:
        subprocess.run([WANDB, way], check=True, capture_output=True)
    mirrored(runs[:1])
    assert not server.requests
    assert len(read_runs(runs[0].folder.path)) == records
    mirrored(runs[1:], "online")  # the flag wins
    assert len(server.runs) == 1


def test_a_resumed_run_sends_each_epoch_once(server, runs):
    (result, folder), curve = runs[0], runs[0].folder.curve()
    folder.write_curve(curve[:1])
    mirrored([runs[0]._replace(result=result.model_copy(update={"status": "failed"}))])
    folder.write_curve(curve)
    mirrored(runs[:1])
    (history,) = server.history.values()
    assert [row["epoch"] for row in history] == [0, 1]


def test_the_printed_command_uploads_what_an_outage_kept(server, runs, monkeypatch, caplog):
    monkeypatch.setattr(tracking, "FINISH_SECONDS", 1)
    server.takes_rows = False
    with caplog.at_level(logging.WARNING):
        mirrored(runs)
    wandb.teardown()
    assert len(server.runs) == 1 and not any(server.history.values())
    server.takes_rows = True
    arguments = re.search("To upload: wandb(.*)", caplog.text)[1]
    subprocess.run(shlex.quote(WANDB) + arguments, shell=True, check=True)
    assert [len(rows) for rows in server.history.values()] == [2, 2]


@pytest.mark.parametrize("with_port", [True, False])
def test_a_netrc_entry_counts_only_with_the_servers_port(server, runs, monkeypatch, with_port):
    monkeypatch.delenv("WANDB_API_KEY")
    host = server.address.removeprefix("http://") if with_port else "127.0.0.1"
    Path("netrc").write_text(f"machine {host}\n  login user\n  password {'0' * 40}\n")
    mirrored(runs[:1])
    assert len(server.runs) == with_port


def test_a_login_under_the_former_host_counts_for_the_default_one_alone(server, monkeypatch):
    monkeypatch.delenv("WANDB_API_KEY")
    Path("netrc").write_text(f"machine api.wandb.ai\n  login user\n  password {'0' * 40}\n")
    assert not tracking._logged_in(wandb.Settings(base_url=server.address))
    default = wandb.Settings(base_url=server.address)
    monkeypatch.setattr(wandb, "Settings", lambda: default)
    assert tracking._logged_in(default)


@pytest.mark.parametrize("status", [401, 403])
def test_a_refusal_is_passed_on_and_the_record_is_kept(server, runs, caplog, status):
    server.refusals["*"] = status, "not your project"
    mirrored(runs[:1])
    assert "not your project" in caplog.text or str(status) in caplog.text
    assert len(read_runs(runs[0].folder.path)) == 1


def test_a_run_that_was_deleted_on_the_server_gets_a_new_one(server, runs):
    (runs[0].folder.path / "wandb-id").write_text("deleted")
    server.refusals["deleted"] = 409, "run deleted was previously created and deleted"
    mirrored(runs)
    assert len(server.runs) == 2 and "deleted" not in server.runs
