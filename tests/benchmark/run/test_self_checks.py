"""A run checks itself, damage costs only what it has damaged, and absurd sizes get a sentence."""

import resource
import shutil

import pytest

from tests.benchmark.command import FAULTY, QUICK, imtsbench, rows, start, succeed


def test_a_model_that_its_checkpoint_does_not_restore_fails(tmp_path):
    assert imtsbench(f"{QUICK} --models {FAULTY}:Anneals --out {tmp_path}").status == 1
    assert "reloaded checkpoint does not predict what" in rows(tmp_path)[0]["error"]


def test_a_model_that_draws_at_random_passes_that_check(tmp_path):
    succeed(f"{QUICK} --models {FAULTY}:Dithers --out {tmp_path}")


@pytest.mark.parametrize(
    ("task", "fault", "message"),
    [
        ("forecast", "negative", "deviation is not a positive number"),
        ("forecast", "nan", "sampled path is not finite"),
        ("forecast", "transposed", "are not [S, B, Q, K]"),
        ("classify", "halved", "do not add up to 1"),
        ("multilabel", "logits", "not between 0 and 1"),
    ],
)
def test_a_prediction_that_is_no_distribution_fails_the_run(tmp_path, task, fault, message):
    options = f"--set data.task={task} --set model.fault={fault}"
    status = imtsbench(
        f"{QUICK} --models {FAULTY}:NoDistribution {options} --out {tmp_path}"
    ).status
    assert status == 1 and message in rows(tmp_path)[0]["error"]


def test_mechanisms_are_measured_on_validation_and_a_collapse_is_shown(tmp_path):
    table = succeed(f"{QUICK} --models {FAULTY}:Collapses --out {tmp_path}").out
    assert rows(tmp_path)[0]["parts_used"] == 10  # the validation split's samples
    assert "Collapsed: uses one part." in " ".join(table.split())


@pytest.mark.parametrize("name", ["last.ckpt", "best.ckpt", "curve.json"])
def test_a_damaged_file_of_an_unfinished_run_is_got_over(tmp_path, name):
    line = f"{QUICK} --models {FAULTY}:FailsOnceInTesting --out"
    assert imtsbench(line, tmp_path / "broken").status == 1
    shutil.copytree(tmp_path / "broken", tmp_path / "whole")
    (path,) = tmp_path.glob(f"broken/*/{name}")
    path.write_bytes(path.read_bytes()[:200])
    warned = str(path) in succeed(line, tmp_path / "broken").err
    succeed(line, tmp_path / "whole")
    assert warned == name.endswith(".ckpt")
    assert rows(tmp_path / "broken")[0]["mse"] == rows(tmp_path / "whole")[0]["mse"]


def test_a_damaged_result_costs_its_own_row_until_it_is_run_again(tmp_path):
    line = f"{QUICK} --models mean,linear --out {tmp_path}"
    succeed(line)
    (path,) = tmp_path.glob("*linear*/result.json")
    path.write_text(path.read_text()[:200])
    assert str(path) in succeed("results", tmp_path).err
    assert [row["model"] for row in rows(tmp_path)] == ["mean"]
    again = succeed(line).err
    assert str(path) in again and "1 runs to do" in again and len(rows(tmp_path)) == 2


@pytest.mark.parametrize("option", ["model.hidden", "data.context", "data.series"])
@pytest.mark.parametrize("size", [10**14, 10**18, 10**30])
def test_a_size_that_cannot_fit_gets_a_sentence(tmp_path, option, size):
    status, _, err = imtsbench(f"{QUICK} --models gru --set {option}={size} --out {tmp_path}")
    assert status == 2 and f"{option}={size}" in err and "does not fit in memory" in err


def test_a_size_that_only_the_run_finds_too_large_gets_a_sentence(tmp_path):
    status, _, err = imtsbench(
        f"{QUICK} --models dmm --set model.samples={10**13} --out {tmp_path}"
    )
    assert status == 2 and "does not fit in memory" in err


def test_a_size_beyond_a_memory_cap_gets_a_sentence(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30,) * 2)

    size = "--set data.context=12000000"  # its first array, of 10 GB, is refused before any work
    sweep = start(f"{QUICK} --models gru {size} --out {tmp_path}", preexec_fn=cap)
    err = sweep.communicate()[1]
    assert sweep.returncode == 2 and "does not fit in memory" in err and "Traceback" not in err
