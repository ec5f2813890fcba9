import shutil

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import imtsbench
from benchmark.analysis.leaderboard import leaderboards
from benchmark.analysis.style import Style
from benchmark.report.breakdowns import scores_in_groups
from benchmark.store.collection import collect
from tests.benchmark import command
from tests.benchmark.command import QUICK, STORED, rows, succeed


def run_on(table, models, out, **options):
    options = {f"data.{key}": value for key, value in options.items()}
    return imtsbench.run(data=table, models=models, options=options, out=out, wandb="disabled")


def scores(folder, by, *flags, model="last-value"):
    found = rows(folder, "--by", by, *flags)
    return {row["group"]: row["score"] for row in found if row["model"] == model}


@pytest.fixture(scope="module")
def ramp(tmp_path_factory):
    folder, days = tmp_path_factory.mktemp("ramp"), np.arange(400)
    table = pd.DataFrame({"time": days, "slow": days, "fast": 2 * days})
    options = {"channels": "slow,fast", "context": 8, "horizon": 4, "scaling": "none"}
    run_on(table, ["last-value", "mean"], folder, **options)
    return folder


def test_the_last_value_of_a_ramp_is_off_by_the_lead_time(ramp):
    leads = (1, 2, 3, 4)
    assert scores(ramp, "horizon") == {str(h): (h**2 + (2 * h) ** 2) / 2 for h in leads}
    assert scores(ramp, "horizon", "--metrics", "mae") == {str(h): 1.5 * h for h in leads}
    assert scores(ramp, "variable") == {"slow": 7.5, "fast": 30}
    table = succeed("results --by horizon --metrics rmse --format markdown --digits 2", ramp).out
    assert "| horizon | last-value (floor) | mean (floor) |" in table
    assert f"| 3 | **{22.5**0.5:.2f}** |" in table


def test_the_figure_has_those_errors(ramp, tmp_path):
    (board,) = leaderboards(collect([ramp]), Style(by=("horizon",)))
    (figure,) = scores_in_groups(board)
    assert figure.canvas.axes[0].containers[0][0].get_ydata().tolist() == [2.5, 10, 22.5, 40]
    succeed(
        "report --wandb disabled --by horizon --by variable", ramp, "--out", tmp_path / "a.html"
    )
    page = (tmp_path / "a.html").read_text()
    assert 'alt="mse by horizon"' in page and 'alt="mse by variable"' in page


def test_irregular_lead_times_count_time_and_not_rows(tmp_path):
    succeed(f"{QUICK} --models last-value --set data.regular=false --out {tmp_path}")
    data = imtsbench.load_data("synthetic", series=103, regular=False)
    found = imtsbench.predictions(tmp_path)
    inputs = data.splits.test.inputs
    last = inputs.track.times[inputs.start + inputs.length - 1][found["sample"]]
    lead = np.ceil((found["time"] - last) / data.info.time_step).astype(int).astype(str)
    scale = found["variable"].map(
        dict(zip(data.info.channels, data.info.scaler.scale, strict=True))
    )
    expected = (((found["prediction"] - found["truth"]) / scale) ** 2).groupby(lead).mean()
    assert len(expected) > 4
    assert scores(tmp_path, "horizon") == pytest.approx(expected.to_dict(), rel=1e-3)


def test_many_lead_times_are_put_in_ranges(tmp_path):
    table = pd.DataFrame({"time": range(1000), "y": range(1000)})
    run_on(table, "last-value", tmp_path, context=4, horizon=60, scaling="none")
    found = scores(tmp_path, "horizon", "--metrics", "mae")
    assert len(found) == 30 and found["59-60"] == 59.5


def test_two_processes_give_the_same_parts(tmp_path):
    succeed(f"{QUICK} --models gru --devices 1,2 --out {tmp_path}")
    one, two = pd.DataFrame(rows(tmp_path, "--by", "horizon")).groupby("run")["score"].agg(list)
    assert len(one) == 4 and one == pytest.approx(two, rel=1e-3)


def test_the_areas_by_a_static_category_are_scikit_learns(tmp_path):
    rng, ids = np.random.default_rng(0), np.arange(300)
    series = pd.DataFrame({"id": ids, "died": ids % 2, "ward": rng.choice(["<a>", "b/c"], 300)})
    series["grade"] = rng.integers(1, 3, 300)
    table = series.merge(pd.DataFrame({"time": range(4)}), how="cross")
    table["x"] = table["died"] + 3 * rng.normal(size=len(table))
    run_on(table, "logistic", tmp_path, label="died", static="ward,grade", channels="x")
    found = imtsbench.predictions(tmp_path).astype({"id": int}).merge(series, on="id")
    for by in ("ward", "grade"):
        expected = {str(k): roc_auc_score(g["died"], g["p_1"]) for k, g in found.groupby(by)}
        assert scores(tmp_path, by, model="logistic") == pytest.approx(expected)
    (board,) = leaderboards(collect([tmp_path]), Style(by=("ward",)))
    assert all(figure.private for figure in scores_in_groups(board))
    assert "There is no auroc by horizon" in succeed("results --by horizon", tmp_path).out
    status, _, err = command.imtsbench("results --by wart", tmp_path)
    assert status == 2 and "--by" in err and "ward" in err


def test_folds_are_pooled_in_each_group(tmp_path):
    succeed(f"{QUICK} --models last-value --set data.folds=2 --out {tmp_path}")
    stored = [np.load(path)["lead_terms/mse"] for path in tmp_path.glob("*/scores.npz")]
    total, count = np.sum(stored, 0)[0]
    table = succeed("results --by horizon --format markdown --digits 6", tmp_path).out
    assert f"| 1 | **{total / count:.6f}** |" in table


@pytest.mark.parametrize("by", ["horizon", "sex"])
def test_older_runs_say_that_they_lack_the_parts(tmp_path, by):
    out = shutil.copytree(STORED / "2", tmp_path / "old")
    table = succeed(f"results --format markdown --by {by}", out).out
    assert f"are older, or from the reference, and lack the scores by {by}" in table
    assert len(scores(out, "variable", model="mean")) == 4  # which they have always had
