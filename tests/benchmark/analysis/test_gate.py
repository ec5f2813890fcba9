import contextlib
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from benchmark.analysis.gate.baseline import Baseline
from benchmark.planning.experiment import SHIPPED
from benchmark.store.files import read_yaml
from tests.benchmark.command import QUICK, edit_result, imtsbench, rows, succeed
from tests.support import SELF_CONTAINED

MODEL = """
from lit_models.recurrent.plain import GRU

class Mine(GRU):
    def encode(self, series):
        return super().encode(series){fault}
"""
RUN = f"{QUICK} --set trainer.max_epochs=6 --set model.learning_rate=0.01"


def run_model(folder, seeds, fault=""):
    """The same file each time, as in a repository."""
    (folder / "my_gated_model.py").write_text(MODEL.format(fault=fault))
    with contextlib.chdir(folder):
        succeed(f"{RUN} --models mean,my_gated_model.py:Mine --seeds {seeds} --out results")


def check(folder, *flags):
    return imtsbench(f"check {folder}/results --baseline {folder}/baseline.yaml", *flags)


def edit_floor(project, edit):
    edit_result(next(project.glob("results/*mean*/result.json")), edit)


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gate")
    run_model(folder, "0,1,2,3,4")
    assert check(folder, "--update").status == 0
    return folder


@pytest.fixture
def project(measured, tmp_path):
    return shutil.copytree(measured, tmp_path / "project")


def test_other_seeds_pass_and_a_broken_model_trips_the_gate(project):
    shutil.rmtree(project / "results")
    run_model(project, "5,6")
    status, out, _ = check(project)
    assert status == 0 and out.startswith("**Regression gate: passed**\n\n| data | model |")
    # The good results are still in the folder, and must not hide the fault.
    run_model(project, "5", fault=".roll(1, 0)")
    status, out, _ = check(project)
    assert status == 1 and "FAIL: worse" in out


def test_the_same_seeds_catch_a_zeroed_encoder_that_their_spread_would_hide(project):
    stored = yaml.safe_load((project / "baseline.yaml").read_text())
    for expected in stored["entries"][1]["metrics"].values():
        expected["tolerance"] = 10  # as for a model whose seeds differ widely
    (project / "baseline.yaml").write_text(yaml.dump(stored))
    for fault, status, verdict in (("", 0, "ok"), (" * 0", 1, "FAIL: worse")):
        shutil.rmtree(project / "results")
        run_model(project, "0", fault)
        outcome = check(project)
        assert outcome.status == status and f"=0.01 | {verdict} | mse | 1 paired" in outcome.out


@pytest.mark.parametrize(("accelerator", "status"), [("cpu", 1), ("gpu", 0)])
def test_a_loss_of_one_deviation_fails_only_against_the_same_random_numbers(
    project, accelerator, status
):
    mse = [row["mse"] for row in rows(project / "results") if row["model"] != "mean"]
    next(project.glob("results/sweep-*")).unlink()

    def worsen(result):
        result["metrics"]["mse"] += np.std(mse, ddof=1)
        result["cell"]["settings"]["accelerator"] = accelerator

    for path in project.glob("results/*mine*/result.json"):
        edit_result(path, worsen)
    assert check(project).status == status


@pytest.mark.parametrize(("checksum", "status"), [("ours", 1), ("other", 0), (None, 1)])
def test_other_files_are_skipped_but_another_reading_of_the_same_fails(project, checksum, status):
    next(project.glob("results/sweep-*")).unlink()
    edit_floor(project, lambda result: result["cell"].update(checksum="ours"))
    check(project, "--update")
    edit_floor(project, lambda r: r["cell"].update(checksum=checksum, data_fingerprint="new"))
    outcome = check(project)
    assert outcome.status == status and ("skipped: other data files" in outcome.out) == (
        status == 0
    )


def test_a_model_that_amplifies_rounding_is_not_paired(project):
    other = shutil.copytree(project / "results", project / "other" / "results")
    edit_floor(other.parent, lambda result: result["metrics"].update(mae=0.123))
    assert check(project, "--update", "--rounding", other).status == 0
    floor, model = read_yaml(project / "baseline.yaml", Baseline).entries
    assert floor.metrics["mse"].paired_tolerance is None
    assert model.metrics["mse"].paired_tolerance <= model.metrics["mse"].tolerance / 5


def test_a_stored_baseline_of_format_2_opens():
    (entry,) = read_yaml(Path(__file__).with_name("baseline-2.yaml"), Baseline).entries
    assert entry.metrics["mse"].by_seed[1] == 0.52 and entry.checksum == "sha256:00"


def test_tolerances_come_from_the_spread_over_seeds(measured):
    floor, model = read_yaml(measured / "baseline.yaml", Baseline).entries
    mse = [row["mse"] for row in rows(measured / "results") if row["model"] != "mean"]
    expected = (np.mean(mse), 5 * np.std(mse, ddof=1))
    assert (model.metrics["mse"].mean, model.metrics["mse"].tolerance) == pytest.approx(
        expected, rel=0.01
    )
    assert floor.metrics["mse"].tolerance == pytest.approx(
        floor.metrics["mse"].mean / 100, rel=0.01
    )


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (lambda result: result["metrics"].update(mse=float("nan")), 1, "NaN"),
        (lambda result: result["metrics"].pop("mae"), 1, "absent"),
        (lambda result: result.update(status="failed", error="it | broke"), 1, r"it \| broke"),
        (lambda result: result["cell"].update(data_fingerprint="new"), 1, "fingerprint changed"),
        (lambda result: result["metrics"].update(mse=1e-9), 0, "suspiciously better"),
    ],
)
def test_what_the_gate_notices(project, change, status, message):
    edit_floor(project, change)
    outcome = check(project)
    assert outcome.status == status and message in outcome.out


def test_a_missing_run_fails_and_cannot_become_the_baseline(project):
    baseline = (project / "baseline.yaml").read_text()
    shutil.rmtree(next(project.glob("results/*mine-s3*")))
    assert "planned, but no result" in check(project).out
    assert check(project, "--update").status == 2
    assert (project / "baseline.yaml").read_text() == baseline
    next(project.glob("results/sweep-*")).unlink()
    shutil.rmtree(next(project.glob("results/*mean*")))
    status, out, _ = check(project)
    assert status == 1 and "no run" in out


def test_a_damaged_result_fails_even_where_no_plan_misses_it(project):
    next(project.glob("results/sweep-*")).unlink()
    next(project.glob("results/*mine-s3*/result.json")).write_text("{")
    status, out, _ = check(project)
    assert status == 1 and "not valid JSON" in out


def test_a_baseline_that_could_not_fail_is_refused(project):
    stored = yaml.safe_load((project / "baseline.yaml").read_text())
    stored["entries"][0]["metrics"]["mse"]["tolerance"] = float("nan")
    for content in (stored, {"version": 1, "entries": []}):
        (project / "baseline.yaml").write_text(yaml.dump(content))
        status, _, err = check(project)
        assert status == 2 and "baseline.yaml: entries" in err


def test_every_model_is_in_the_shipped_baseline():
    baseline = read_yaml(SHIPPED / "baselines" / "regression.yaml", Baseline)
    assert {entry.model for entry in baseline.entries} == set(SELF_CONTAINED), "run `make baseline`"


def test_a_baseline_of_the_earlier_ushcn_experiment_is_told_its_new_name(tmp_path):
    def checked(name, *flags):
        return imtsbench("check", tmp_path / name, "--baseline", tmp_path / "baseline.yaml", *flags)

    flags = "--models mean --set data.simulated=true --set data.windows=100 --wandb disabled"
    for name in ("ushcn-small", "ushcn"):
        succeed(f"run {name} {flags} --out", tmp_path / name)
    assert "earlier form" not in checked("ushcn-small", "--update").out
    status, out, _ = checked("ushcn")
    assert status == 1 and "Its earlier form is ushcn-small" in out
    assert "earlier form" not in checked("ushcn", "--update").out
