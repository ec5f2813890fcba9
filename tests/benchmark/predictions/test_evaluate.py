import shutil

import numpy as np
import pandas as pd
import pytest

import imtsbench
from benchmark.analysis.leaderboard import leaderboards
from benchmark.report.comparisons import swept_options
from benchmark.store.collection import collect
from tests.benchmark import command
from tests.benchmark.command import QUICK, edited, rows, succeed
from tests.datamodules.mimic3.tables import ward

RATES = "--sweep data.missing_rate=0,0.5"


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    succeed(f"{QUICK} --models last-value,dmm --seeds 0,1 --out {folder}")
    return folder


@pytest.fixture(scope="module")
def evaluated(trained, tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluated")
    patterns = "--sweep data.missing_pattern=random,blocks,channels"
    succeed(f"evaluate {trained} {RATES} {patterns} --out {folder}")
    return folder


def test_rate_0_gives_the_runs_own_score(trained, evaluated):
    own = {row["run"]: row for row in rows(trained)}
    unchanged = [row for row in rows(evaluated) if row["data.missing_rate"] == 0]
    assert sorted(row["evaluated"] for row in unchanged) == sorted(own)
    for row in unchanged:
        keys = own[row["evaluated"]].keys() & {"mse", "crps", "elbo", "scored", "data_fingerprint"}
        assert {k: row[k] for k in keys} == pytest.approx(
            {k: own[row["evaluated"]][k] for k in keys}
        )


@pytest.mark.parametrize("pattern", ["random", "blocks", "channels"])
def test_it_meets_the_test_that_a_new_training_would(evaluated, tmp_path, pattern):
    flags = f"--set data.missing_rate=0.5 --set data.missing_pattern={pattern}"
    succeed(f"{QUICK} --models last-value {flags} --out {tmp_path}")
    (retrained,) = rows(tmp_path)
    alike = [
        row for row in rows(evaluated) if row["data_fingerprint"] == retrained["data_fingerprint"]
    ]
    assert len(alike) == 3 and {row["origin"] for row in alike} == {"evaluation"}
    assert next(r["mse"] for r in alike if r["model"] == "last-value") == retrained["mse"]
    table = succeed("results", tmp_path, evaluated).out
    assert "last-value [evaluated] (floor)" in table and "last-value (floor)" in table


def test_an_evaluation_is_never_taken_for_a_training(trained, tmp_path):
    succeed(f"evaluate {trained} {RATES} --out {tmp_path}")
    err = succeed(f"{QUICK} --models dmm --set data.missing_rate=0.5 --out {tmp_path}").err
    assert "1 runs to do" in err
    keys = [run.result.cell.key for run in collect([tmp_path]).runs]
    assert len(set(keys)) == len(keys) == 7


def test_the_report_has_a_curve_for_each_pattern(evaluated):
    figures = [f for f in swept_options(leaderboards(collect([evaluated]))) if "rate" in f.title]
    assert len(figures) == 3
    found = pd.DataFrame(rows(evaluated)).query("model == 'last-value'")
    blocks = next(figure for figure in figures if "blocks" in figure.caption)
    expected = found[
        (found["data.missing_pattern"] == "blocks") | (found["data.missing_rate"] == 0)
    ]
    drawn = [bars[0].get_ydata().tolist() for bars in blocks.canvas.axes[0].containers]
    assert len(drawn) == 2 and expected.sort_values("data.missing_rate")["mse"].tolist() in drawn
    succeed("report --wandb disabled", evaluated)
    assert "Not drawn" not in (evaluated / "report.html").read_text()


def test_the_rate_is_of_the_inputs_that_the_run_had(tmp_path):
    succeed(f"{QUICK} --models last-value --set data.missing_rate=0.5 --out {tmp_path}/own")
    sweep = {"data.missing_rate": [0, 0.5]}
    found = imtsbench.evaluate(tmp_path / "own", sweep=sweep, out=tmp_path / "more")
    assert found["data.missing_rate"].tolist() == [0.5, 0.75]
    assert found["trained.missing_rate"].tolist() == [0.5, 0.5]
    assert found["mse"][0] == rows(tmp_path / "own")[0]["mse"] < found["mse"][1]


def test_it_is_current_only_while_its_run_is(trained, tmp_path):
    source = shutil.copytree(next(trained.glob("*last-value*")), tmp_path / "own" / "run")
    succeed(f"evaluate {source} {RATES} --out {tmp_path}/more")
    assert [row["current"] for row in rows(tmp_path / "more")] == [True, True]
    (source / "superseded").touch()
    assert [row["current"] for row in rows(tmp_path / "more")] == [False, False]
    moved = shutil.move(tmp_path / "own", tmp_path / "moved")
    assert not any(row["current"] for row in rows(tmp_path / "more", moved))


def test_a_checkpoint_that_no_longer_gives_its_score_is_refused(trained, tmp_path):
    def as_other_code_scored(result):
        result["metrics"]["mse"] *= 1.01

    out = edited(trained, tmp_path / "own", "dmm", as_other_code_scored)
    status, _, err = command.imtsbench(f"evaluate {out} {RATES} --out {tmp_path}/more")
    assert status == 2 and "its checkpoint now gives" in err and not (tmp_path / "more").exists()


def test_a_model_that_breaks_on_sparser_inputs_is_a_failed_row(tmp_path):
    (tmp_path / "brittle.py").write_text(
        "from lit_models.floors.naive import Mean\n"
        "class Brittle(Mean):\n"
        "    def point(self, series, query):\n"
        "        return super().point(series, query) / series.mask.any(1, keepdim=True)\n"
    )
    model = f"{tmp_path}/brittle.py:Brittle"
    succeed(f"{QUICK} --models {model} --out {tmp_path}/own")
    line = (
        f"evaluate {tmp_path}/own {RATES} --set data.missing_pattern=channels --out {tmp_path}/more"
    )
    assert "never loaded unasked" in command.imtsbench(line).err
    status, out, _ = command.imtsbench(f"{line} --model {model}")
    assert status == 1 and "FAILED" in out
    assert sorted(row["status"] for row in rows(tmp_path / "more")) == ["done", "failed"]


def test_a_users_headline_is_loaded_only_when_it_is_named(tmp_path):
    (file := tmp_path / "mine.py").write_text("import torchmetrics as t\nclass R2(t.R2Score): ...")
    metric = f"--set 'score.metrics=[{{class_path: \"{file}:R2\", name: r2}}]'"
    succeed(f"{QUICK} --models mean {metric} --set score.headline=r2 --out {tmp_path}/own")
    line = f"evaluate {tmp_path}/own {RATES} --out {tmp_path}/more"
    assert "--set score.metrics" in command.imtsbench(line, "--out", tmp_path / "unnamed").err
    succeed(f"{line} {metric}")
    assert (
        np.isclose(
            [row["r2"] for row in rows(tmp_path / "more")], rows(tmp_path / "own")[0]["r2"]
        ).sum()
        == 1
    )


def test_data_whose_gaps_are_filled_is_refused(tmp_path):
    ward().write(tmp_path / "data")
    where = f"--data-dir {tmp_path}/data"
    line = "run --data mimic3-los --models majority --set data.encoding=onehot --wandb disabled"
    succeed(f"{line} {where} --out {tmp_path}/own")
    status, _, err = command.imtsbench(
        f"evaluate {tmp_path}/own {RATES} {where} --out {tmp_path}/a"
    )
    assert status == 2 and "data.encoding=scores" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--sweep data.missing_rate=0,0.4,0.8"),
        ("--sweep data.missing_rate=0,1", "data.missing_rate=1"),
        (f"{RATES} --set data.missing_pattern=block", "'blocks'"),
        (f"{RATES} --set data.horizon=2", "data.horizon"),
    ],
)
def test_bad_options_are_named(trained, tmp_path, flags, message):
    status, _, err = command.imtsbench(f"evaluate {trained} {flags} --out {tmp_path}")
    assert status == 2 and message in err and not list(tmp_path.iterdir())
