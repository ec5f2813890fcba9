import json
import re
import shutil

import numpy as np
import pytest
from scipy import stats

from benchmark.analysis import skill
from benchmark.analysis.leaderboard import leaderboards
from benchmark.analysis.style import Style
from benchmark.report import overall
from benchmark.store.collection import collect
from lit_models.registry import DEVELOPED_ON
from measurements.verdicts.sources import WORLDS
from tests.benchmark.command import QUICK, rows, succeed

ERRORS = np.exp(np.random.default_rng(0).normal([[-0.5], [-0.45], [0]], 0.1, (3, 10)))
ERRORS[:2] = ERRORS[ERRORS[:2].prod(1).argsort()]  # so that the first is the best


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    succeed(f"{QUICK} --models mean,gru,lstm --out {folder}")
    return folder


def summary(finished, folder, tables, *flags, metric="mse"):
    """From runs that are made to have these data names and scores of gru, lstm and mean."""
    for number, (data, scores) in enumerate(tables):
        for model, score in zip(("gru", "lstm", "mean"), scores, strict=True):
            if score is not None:
                source = next(finished.glob(f"*-{model}-*"))
                path = shutil.copytree(source, folder / f"{model}{number}") / "result.json"
                result = json.loads(path.read_text())
                cell = {"data_fingerprint": str(number), "headline": metric}
                result["cell"] |= cell | {"chosen": {"data.context": number}}
                result["cell"]["settings"]["data"] = data
                result |= {"run": path.parent.name, "metrics": {metric: score}}
                path.write_text(json.dumps(result))
    return succeed("results --summary --format markdown", folder, *flags).out.replace("\\", "")


def test_skill_and_win_rate_follow_their_definitions(finished, tmp_path):
    tables = [(f"{at}.csv", column) for at, column in enumerate(ERRORS.T)]
    table = summary(finished, tmp_path, tables, "--against", "mean")
    ratios = ERRORS[0] / ERRORS[2]
    high, low = 1 - np.exp(stats.ttest_1samp(np.log(ratios), 0).confidence_interval())
    wins = (ERRORS[0] < ERRORS[1:]).mean()
    row = f"| * gru | {1 - stats.gmean(ratios):.1%} [{low:.1%}, {high:.1%}] | {wins:.1%} ["
    assert "Skill over 10 sources" in table and row in table
    assert "| ? lstm |" in table and "| mean (floor) | 0.0% [0.0%, 0.0%] | 0.0%" in table
    assert "Is mean (floor) the best? No: it is clearly behind gru and lstm." in table


def test_a_source_counts_once_and_a_gap_gets_the_floors_score(finished, tmp_path):
    tables = [("ushcn", (1, 1, 4)), ("ushcn-multirate", (1, 1, 4)), ("kddcup", (4, None, 4))]
    table = summary(finished, tmp_path, tables)
    assert "Skill over 2 sources" in table and "a test needs 10 sources" in table
    assert re.search(r"\| gru \| 50.0% .*\] \| 3 \|", table)
    assert re.search(r"\| lstm \| 50.0% .* \| 2† \|", table)


def test_the_sources_that_a_model_was_developed_on_are_set_aside(finished, tmp_path, monkeypatch):
    monkeypatch.setitem(DEVELOPED_ON, "gru", ("ushcn",))
    tables = [("ushcn-multirate", (1, 8, 8)), ("a.csv", (8, 4, 8)), ("b.csv", (8, 4, 8))]
    whole, rest = summary(finished, tmp_path, tables).split("that gru was not developed on")
    assert "Skill over 3 sources" in whole and "| gru | 50.0% " in whole
    assert whole.endswith("Skill over 2 sources ") and "| gru | 0.0% " in rest


def test_the_cost_is_that_of_the_runs_and_a_floor_has_no_step(finished, tmp_path):
    table = summary(finished, tmp_path, [(name, (1, 2, 4)) for name in ("a.csv", "b.csv")])
    (gru,) = (row for row in rows(finished) if row["model"] == "gru")
    costs = f"{gru['parameters']:,} | {gru['step_flops'] / 1e6:.1f} | {gru['train_seconds']:.1f}"
    assert f"| 2 | {costs} |" in table and "| 2 | - | - |" in table


def test_the_figures_hold_the_skill_and_the_gaps_from_a_named_model(finished, tmp_path):
    summary(finished, tmp_path, [(f"{at}.csv", column) for at, column in enumerate(ERRORS.T)])
    boards = leaderboards(collect([tmp_path]), Style(against="gru"))
    (skills,), (gaps,) = overall.skill_and_cost(boards), overall.gaps_from_named(boards)
    expected = 100 * (1 - stats.gmean(ERRORS / ERRORS[2], 1))
    assert list(skills.canvas.axes[0].lines[0].get_xdata()) == pytest.approx(expected)
    median = 100 * np.median(ERRORS[1] / ERRORS[0] - 1)
    assert any(
        list(line.get_xdata()) == pytest.approx([median] * 2) for line in gaps.canvas.axes[0].lines
    )
    assert not list(overall.gaps_from_named(leaderboards(collect([tmp_path]))))


def test_an_accuracy_counts_by_its_errors(finished, tmp_path):
    tables = [(name, (0.9, 0.8, 0.6)) for name in ("a.csv", "b.csv")]
    assert "| gru | 75.0% " in summary(finished, tmp_path, tables, metric="accuracy")


def test_the_sets_of_an_archive_are_sources_of_their_own(finished):
    cell = collect([finished]).runs[0].result.cell

    def source(data, **options):
        settings = cell.settings.model_copy(update={"data": data, "data_options": options})
        return cell.model_copy(update={"settings": settings}).source

    assert source("uea", name="LSST") == source("lsst", name="LSST") != source("uea", name="Libras")


@pytest.mark.parametrize("seed", range(8))
def test_two_models_get_the_paired_t_test(seed):
    ratios = np.random.default_rng(seed).normal([[0], [0.8]], size=(2, 12))
    assert skill.clearly_behind(ratios).any() == (stats.ttest_rel(*ratios).pvalue < 0.05)


def test_far_worse_models_do_not_blunt_the_test():
    noise = stats.zscore(np.arange(10.0), ddof=1)
    second = noise + 2.4 / 10**0.5  # enough among two models, and not among eight
    assert skill.clearly_behind(np.array([0 * noise, second, *[noise + 9] * 6]))[1]
    assert not skill.clearly_behind(np.array([0 * noise, second, *[noise + 0.1] * 6]))[1]


@pytest.mark.parametrize("name", WORLDS)
def test_equal_models_are_seldom_called_worse_and_a_real_gap_is_found(name):
    world = WORLDS[name]
    assert world.share_called_worse(1000) <= 0.08 and world.share_refuted(300) <= 0.08
    assert world.share_called_worse(100, gap=6) >= 0.75
