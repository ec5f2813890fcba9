"""`--against`, and what an undecided table says of its limits."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmark.analysis.claims import first_is_best
from benchmark.analysis.differences import Evidence, gaps_from_first
from benchmark.analysis.shortfall import shortfall
from measurements.verdicts import real_errors
from measurements.verdicts.one_table import World
from tests.benchmark.command import QUICK, edited, imtsbench, rows, succeed


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    succeed(f"{QUICK} --models linear,last-value,gru --seeds 0,1,2 --out {folder}")
    return folder


def evidence(errors, seeds=(0,)):
    left_out = (errors.sum() - errors) / (len(errors) - 1)
    return Evidence(errors.mean() + np.array(seeds), left_out, erratic=False)


def apart(rivals, errors):
    """Models with uncorrelated errors. The second is ahead by so many standard errors."""
    units = 1000
    noise = np.random.default_rng(0).normal(size=(units, rivals + 1))
    noise = np.linalg.qr(noise - noise.mean(0))[0].T * (units - 1) ** 0.5
    noise[1] -= errors * (2 / units) ** 0.5
    return [evidence(each) for each in noise]


# Dunnett's one-sided critical values at 5 %, which are Hsu's.
@pytest.mark.parametrize(("rivals", "critical"), [(1, 1.645), (2, 1.916), (5, 2.234), (9, 2.417)])
def test_the_claim_falls_at_dunnetts_critical_value(rivals, critical):
    claims = [first_is_best(apart(rivals, critical + by), math.inf, True) for by in (-0.05, 0.05)]
    assert [claim.answer for claim in claims] == ["undecided", "no"] and claims[1].ahead == [1]


def test_rivals_that_are_alike_count_as_one():
    named, rival = apart(1, 1.72)
    assert first_is_best([named, *[rival] * 9], math.inf, True).answer == "no"


@pytest.mark.parametrize("seed", range(6))
def test_the_best_has_won_each_paired_one_sided_test(seed):
    errors = np.random.default_rng(seed).normal([[0], [0.5], [0.5], [0.5]], size=(4, 30))
    tests = (stats.ttest_rel(errors[0], each, alternative="less") for each in errors[1:])
    unbeaten = [at for at, test in enumerate(tests, start=1) if test.pvalue > 0.05]
    assert first_is_best(list(map(evidence, errors)), math.inf, True).unbeaten == unbeaten


@pytest.mark.parametrize("world", [World(autocorrelation=0.5), World(10, 28, 0.5, 1)], ids=str)
def test_false_answers_are_rare_and_a_real_gap_is_found(world):
    assert world.share_answered("no", 400) <= 0.08 and world.share_answered("yes", 400) <= 0.08
    assert world.share_answered("no", 50, gap=4) >= 0.75


def test_a_null_of_real_errors_on_the_dense_test_is_seldom_rejected(real_data):
    from datamodules.ushcn.forecast import USHCN

    data = USHCN(protocol="dense", data_dir=real_data("ushcn"))
    test = data.splits.test
    series, _, (truth, scored), *_ = test.batch(np.arange(len(test)))
    unit, totals = np.unique(test.units, return_inverse=True)[1], []
    for days in (5, 10, 15, 20, 25, 30, 40):  # forecasts by trailing means
        mean = series.values[:, -days:].sum(1) / series.mask[:, -days:].sum(1).clamp(min=1)
        errors = ((mean[:, None] - truth).square() * scored).sum((1, 2))
        totals.append(np.bincount(unit, errors.numpy())[None])
    counts = np.bincount(unit, scored.sum((1, 2)).numpy())
    assert real_errors.share_called_worse(totals, counts, tables=300) <= 0.08
    assert real_errors.share_called_worse(totals, counts, tables=30, gap=0.1) >= 0.75


def test_the_gaps_count_from_the_named_model(finished):
    table = succeed("results --format markdown --against last-value", finished).out
    found = {row["model"]: row for row in rows(finished, "--against", "last-value")}
    gap = found["linear"]["mse"] - found["last-value"]["mse"]
    assert found["linear"]["gap"] == pytest.approx(gap) and found["last-value"]["gap"] is None
    assert found["linear"]["gap_low"] < gap < found["linear"]["gap_high"]
    assert "behind last-value" in table and f"| {gap:.4f} \\[" in table
    assert "Is last-value the best? No: it is clearly behind linear." in table
    assert found["gru"]["against_is_best"] == "no"


def test_the_report_opens_with_the_answer(finished, tmp_path):
    succeed("report --wandb disabled --against linear", finished, "--out", tmp_path / "page.html")
    header = (tmp_path / "page.html").read_text().partition("</header>")[0]
    assert "Is linear the best? Yes" in header


def test_a_rival_that_cannot_be_tested_leaves_the_claim_undecided(finished, tmp_path):
    out = edited(finished, tmp_path / "copy", "", lambda result: None)
    next(out.glob("*last-value*/scores.npz")).unlink()
    table = succeed("results --format markdown --against linear", out).out
    assert "Undecided: it is not clearly behind any row, nor clearly ahead of last-value" in table


def test_among_ablations_a_models_name_means_the_full_model(tmp_path):
    succeed(f"{QUICK} --models gru --sweep model.hidden=2,4 --out {tmp_path}")
    status, _, err = imtsbench("results --against gru", tmp_path)
    assert status == 2 and "'gru hidden=2', 'gru hidden=4'" in err
    assert "Is gru hidden=2 the best?" in succeed("results --against 'gru hidden=2'", tmp_path).out
    succeed(f"{QUICK} --models gru --out {tmp_path}")
    assert "Is gru hidden=32 the best?" in succeed("results --against gru", tmp_path).out


def test_a_model_without_a_row_is_refused(finished):
    status, _, err = imtsbench("results --against lineer", finished)
    assert status == 2 and "--against" in err and "Did you mean" in err


@pytest.mark.parametrize(
    ("split", "seeds", "limit"), [(1.0, 0.001, "test data"), (0.01, 0.1, "seeds")]
)
def test_what_is_said_to_decide_does_decide(split, seeds, limit):
    def gap(units, count):
        """With errors and seeds whose means and deviations are the same at any size."""
        errors = stats.zscore(np.resize([1.0, 1.0, -1.0, -1.0], units), ddof=1) * split
        runs = stats.zscore(np.arange(count), ddof=1) * seeds
        pair = [evidence(np.zeros(units), runs), evidence(errors + 0.1, runs)]
        return gaps_from_first(pair, math.inf, True)[0]

    def finding(factor):
        more = (100 * factor, 4) if limit == "test data" else (100, 4 * factor)
        return gap(*map(int, more)).difference(2).finding(margin=0.01)

    found = shortfall(gap(100, 4), 2, margin=0.01)
    assert found.limit == limit
    assert (finding(found.factor / 1.5), finding(found.factor)) == ("undecided", "worse")


def test_a_table_names_its_limit(finished, tmp_path):
    def erratic(result):
        result["metrics"]["mse"] = (3, 0.5, 1)[result["cell"]["settings"]["seed"]]

    table = succeed(
        "results --format markdown", edited(finished, tmp_path / "a", "gru", erratic)
    ).out
    assert "Limited by the seeds: gru. At the present gaps, about " in table
