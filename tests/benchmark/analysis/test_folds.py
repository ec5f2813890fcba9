import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import imtsbench
from benchmark.analysis.folds import pooled_jackknife
from benchmark.analysis.jackknife import jackknife, read_scores
from benchmark.analysis.leaderboard import leaderboards
from benchmark.store.collection import collect
from datamodules.info import Folding
from measurements.verdicts.folds import Folds
from tests.benchmark.command import QUICK, edited, rows, succeed


@pytest.fixture(scope="module")
def folded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("folded")
    flags = "--set data.task=regress --set data.folds=3 --set score.headline=rmse --seeds 0,1"
    succeed(f"{QUICK} --models ridge,gru {flags} --out {folder}")
    return folder


def out_of_fold(runs):
    """Each sample's squared errors and their count [n, 2]."""
    return np.concatenate([read_scores(run.folder.scores)["terms/mse"] for run in runs])


def test_folds_make_one_table_of_all_their_predictions(folded):
    (board,) = leaderboards(collect([folded]))
    assert "3 folds pooled" in board.title and "data.fold" not in board.title
    ridge, gru = board.standings
    each = [out_of_fold(runs).sum(0) for runs in gru.passes]
    assert [count for _, count in each] == [2 * 103] * 2
    assert gru.by_seed("rmse") == pytest.approx([(total / n) ** 0.5 for total, n in each])
    assert gru.finding == "worse" and len(ridge.runs) == 1
    table = succeed("results --format markdown", folded).out
    assert table.count("| seeds |") == 1 and "| fold=2, rmse |" in table


def test_the_interval_is_a_paired_test_over_all_units_widened_by_a_quarter(tmp_path):
    flags = "--set data.folds=2 --set data.series=200"
    succeed(f"{QUICK} --models mean,last-value {flags} --out {tmp_path}")
    (board,) = leaderboards(collect([tmp_path]))
    best, other = (out_of_fold(each.passes[0]) for each in board.standings)
    counts, gap = best[:, 1], (other - best)[:, 0].sum() / best[:, 1].sum()
    error = stats.sem((other - best)[:, 0] - gap * counts) / counts.mean()  # of a ratio of sums
    found = board.standings[1].difference
    assert found.behind == pytest.approx(gap)
    assert found.high - gap == pytest.approx(1.25 * 1.97 * error, rel=0.12)


def test_folds_that_test_the_same_units_are_no_more_evidence():
    errors = np.random.default_rng(0).random(50)
    part = jackknife(
        {"unit": np.arange(50), "terms/mse": np.stack([errors, np.ones(50)], 1)}, "mse"
    )

    def error(overlap):
        folding = Folding(count=4, overlap=overlap)
        moves = pooled_jackknife([part] * 4, [errors.mean()] * 4, [1] * 4, "mse", folding).left_out
        return (199 * moves.var()) ** 0.5 / 1.25

    assert [error(0), error(1)] == pytest.approx([stats.sem(errors) / 2, stats.sem(errors)])


def test_rolling_origins_get_the_t_interval_over_folds_where_that_is_wider(tmp_path):
    # Noise that grows makes the gap differ between the periods, far more than within one.
    noise = np.random.default_rng(0).choice([-1, 1], 2000) * np.geomspace(1, 1000, 2000)
    table = pd.DataFrame({"time": range(2000), "y": noise})
    options = {"data.folds": 4, "data.context": 8, "data.horizon": 2}
    found = imtsbench.run(
        data=table, models=["mean", "last-value"], options=options, out=tmp_path, wandb="disabled"
    )
    scores = found.pivot(index="data.fold", columns="model", values="mse")
    low, high = stats.ttest_rel(scores["last-value"], scores["mean"]).confidence_interval()
    (board,) = leaderboards(collect([tmp_path]))
    difference = board.standings[1].difference
    assert board.folding.rolling
    assert difference.high - difference.low == pytest.approx(high - low, rel=0.01)


def test_a_seed_that_lacks_a_fold_is_left_out_and_named(folded, tmp_path):
    out = shutil.copytree(folded, tmp_path / "copy")
    shutil.rmtree(next(out.glob("*gru-s1*")))
    (board,) = leaderboards(collect([out]))
    assert [len(each.runs) for each in board.standings] == [1, 1]
    assert "Left out for lack of some folds: gru seed 1." in succeed("results", out).out


def test_some_of_the_folds_say_so(folded, tmp_path):
    for row in rows(folded):
        if row["data.fold"]:
            shutil.copytree(folded / row["run"], tmp_path / row["run"])
    assert "2 of 3 folds pooled" in succeed("results --format markdown", tmp_path).out


def test_folds_of_other_values_are_not_pooled(folded, tmp_path):
    def of_another_file(result):
        if result["cell"]["chosen"]["data.fold"] == 0:
            result["cell"]["folding"]["pool"] = "other"

    boards = leaderboards(collect([edited(folded, tmp_path / "copy", "", of_another_file)]))
    assert sorted(len(board.folds) for board in boards) == [0, 2]


def test_the_report_draws_pooled_folds(tmp_path):
    flags = "--set data.task=classify --set data.folds=2 --report"
    succeed(f"{QUICK} --models logistic,gru {flags} --out {tmp_path}")
    page = (tmp_path / "report.html").read_text()
    assert (
        page.count('alt="ROC') == 1 and "Not drawn" not in page and "Score against data" not in page
    )


@pytest.mark.parametrize("kind", ["disjoint", "overlapping", "rolling"])
def test_equal_models_are_seldom_called_worse_and_a_real_gap_is_found(kind):
    world = Folds(kind, units=1000)
    assert world.share_called_worse(tables=400) <= 0.08
    assert world.share_called_worse(tables=40, handicap=3) >= 0.3
