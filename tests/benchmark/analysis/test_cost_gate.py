"""`check --cost`, and a result folder as the baseline."""

import shutil

import pytest
import yaml

import imtsbench as api
from tests.benchmark.command import QUICK, STORED, edited, imtsbench, rows, succeed

MODEL = """
import torch

from lit_models.recurrent.plain import GRU

class Mine(GRU):
    def encode(self, series):
        {waste}
        return super().encode(series)
"""
WASTE = {
    "base": "pass",
    "same": "'a comment, in effect'",
    "work": "for _ in range(3): super().encode(series)",
    "memory": "kept = torch.zeros(2 * 10**6)",
}


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    """Four checkouts of one model, which all give the same scores."""
    folder = tmp_path_factory.mktemp("cost")
    for name, waste in WASTE.items():
        (folder / name).mkdir()
        (folder / name / "costly.py").write_text(MODEL.format(waste=waste))
        seeds = {"base": "0,1,2", "same": "2,3"}.get(name, "0")
        model = f"{folder}/{name}/costly.py:Mine"
        succeed(f"{QUICK} --models {model} --seeds {seeds} --out {folder}/{name}")
    return folder


def failures(now, baseline):
    checks = api.check(now, baseline=baseline, cost=True)
    return set(checks[checks["failed"]]["metric"])


def test_more_work_or_memory_trips_the_gate_only_with_cost(versions):
    assert not failures(versions / "same", versions / "base")
    assert {"step_flops", "predict_flops", "step_calls"} <= failures(
        versions / "work", versions / "base"
    )
    assert {"step_bytes", "predict_bytes"} <= failures(versions / "memory", versions / "base")
    for name in ("work", "memory"):
        succeed(f"check {versions}/{name} --baseline {versions}/base")


def test_the_summary_leads_with_the_failure_and_its_per_cent(versions):
    status, out, _ = imtsbench(f"check {versions}/work --baseline {versions}/base --cost")
    first = out.splitlines()[4]
    then, now = (rows(versions / name)[0]["predict_flops"] for name in ("base", "work"))
    assert status == 1 and "FAIL: costlier" in first and f"+{100 * (now / then - 1):.1f} %" in first


def test_two_folders_are_compared_on_the_seeds_that_they_share(versions):
    checks = api.check(versions / "same", baseline=versions / "base")
    (shared,) = (row["mse"] for row in rows(versions / "base") if row["seed"] == 2)
    (mse,) = checks[checks["metric"] == "mse"].itertuples()
    assert mse.seeds == "1 paired" and (mse.baseline, mse.now) == pytest.approx((shared,) * 2, 1e-5)


def test_a_table_of_two_versions_names_them_by_their_folders(versions, tmp_path):
    def renamed(result):
        result["cell"]["settings"]["model"] = "mine"

    folders = [edited(versions / name, tmp_path / name, "", renamed) for name in ("base", "work")]
    table = succeed("results", *folders).out
    assert "source=base" in table and "source=work" in table


def test_an_entry_without_a_run_says_which_option_differs(versions, tmp_path):
    def longer(result):
        result["cell"]["chosen"]["trainer.max_epochs"] = 9

    now = edited(versions / "base", tmp_path / "now", "", longer)
    status, out, _ = imtsbench(f"check {now} --baseline {versions}/base")
    assert status == 1 and "no run; the nearest has trainer.max_epochs=9 for 2" in out


@pytest.mark.parametrize(
    ("now", "fails"),
    [
        ({"step_ms": 45}, True),
        ({"step_ms": 19}, False),
        ({"step_ms": 45, "step_ms_spread": 10}, False),
        ({"step_ms": 45, "busy_host": True}, False),
        ({"step_ms": 45, "threads": 64}, False),
        ({"step_ms": 45, "machine_label": "laptop"}, False),
    ],
)
def test_a_time_is_gated_on_the_same_quiet_machine_beyond_its_noise(versions, tmp_path, now, fails):
    quiet = {"step_ms": 10, "step_ms_spread": 0.5, "busy_host": False}
    then = edited(versions / "base", tmp_path / "then", "", lambda r: r.update(quiet))
    later = edited(versions / "base", tmp_path / "now", "", lambda r: r.update(quiet | now))
    succeed(f"check {then} --baseline {tmp_path}/baseline.yaml --update")
    assert failures(later, tmp_path / "baseline.yaml") == ({"step_ms"} if fails else set())


def test_a_cost_that_was_added_by_hand_is_gated_and_outlives_an_update(versions, tmp_path):
    path, base = tmp_path / "baseline.yaml", versions / "base"
    succeed(f"check {base} --baseline {path} --update")
    stored = yaml.safe_load(path.read_text())
    stored["entries"][0]["metrics"]["samples_per_second"] = {"mean": 1e9, "tolerance": 7}
    path.write_text(yaml.dump(stored))
    status, out, _ = imtsbench(f"check {base} --baseline {path}")
    assert status == 1 and "FAIL: worse | samples" in out
    succeed(f"check {base} --baseline {path} --update")
    kept = yaml.safe_load(path.read_text())["entries"][0]["metrics"]["samples_per_second"]
    assert kept["tolerance"] == 7 and kept["mean"] < 1e9


def test_a_baseline_without_costs_cannot_pass_for_one(tmp_path):
    old = shutil.copytree(STORED / "2", tmp_path / "old")
    status, out, _ = imtsbench(f"check {old} --baseline {old}/baseline.yaml --cost")
    assert status == 1 and "the baseline has no costs" in out
