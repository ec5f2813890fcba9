"""Epochs, trials and the gate go the right way for a score that rises, too."""

import optuna
import pytest

from benchmark.analysis.gate import check as gate
from benchmark.analysis.gate.baseline import Baseline, Expected
from benchmark.analysis.leaderboard import leaderboards
from benchmark.run.ranking import Ranking
from benchmark.store.cell import Cell
from benchmark.store.collection import Collection, collect
from benchmark.store.results import Run
from benchmark.sweep.tuning import Search
from tests.benchmark.command import QUICK, STORED, succeed

(TRAINED,) = (run for run in collect([STORED / "1"]).runs if run.result.epochs > 1)


def result_with(cell, **metrics):
    return TRAINED.result.model_copy(update={"cell": cell, "metrics": metrics})


def best_epoch(curve, headline, tie_break="loss"):
    settings = TRAINED.result.cell.settings.model_copy(update={"trainer": {"tie_break": tie_break}})
    return Ranking.of(settings, headline).best_epoch(curve)


def cell_with(headline):
    return TRAINED.result.cell.model_copy(update={"headline": headline})


@pytest.mark.parametrize(("headline", "expected"), [("mse", 1), ("auroc", 2), ("accuracy", 2)])
def test_the_first_of_the_best_epochs_is_chosen(headline, expected):
    scores = [0.5, 0.2, 0.9, 0.2, 0.9]
    curve = [{"epoch": epoch, f"val_{headline}": score} for epoch, score in enumerate(scores)]
    assert best_epoch(curve, headline) == expected


@pytest.mark.parametrize(("tie_break", "expected"), [("loss", 2), ("first", 1)])
def test_the_validation_loss_breaks_a_tie(tie_break, expected):
    scores = [(0.9, 0.1), (1.0, 0.6), (1.0, 0.3), (1.0, 0.4)]
    curve = [
        {"epoch": at, "val_accuracy": a, "val_log_loss": b} for at, (a, b) in enumerate(scores)
    ]
    assert best_epoch(curve, "accuracy", tie_break) == expected


def test_a_run_whose_accuracy_saturates_keeps_a_later_epoch(tmp_path):
    line = f"{QUICK} --models gru --set data.task=classify --set score.headline=accuracy"
    line += " --set trainer.max_epochs=12 --set model.learning_rate=0.02"
    succeed(f"{line} --sweep trainer.tie_break=loss,first --out {tmp_path}")
    runs = {run.result.cell.chosen["trainer.tie_break"]: run for run in collect([tmp_path]).runs}
    first, loss = (runs[rule].result for rule in ("first", "loss"))
    assert loss.metrics["val_accuracy"] == first.metrics["val_accuracy"] == 1
    assert (
        loss.best_epoch > first.best_epoch and loss.metrics["log_loss"] < first.metrics["log_loss"]
    )


@pytest.mark.parametrize(("headline", "choose"), [("mse", min), ("auroc", max)])
def test_tuning_keeps_the_best_trial(tmp_path, headline, choose):
    space = {"learning_rate": optuna.distributions.FloatDistribution(1e-4, 1e-1)}
    search, rates = Search(cell_with(headline), space, tmp_path), []
    for cell in search.next_cells(budget=4, count=4):
        rates.append(cell.settings.model_options["learning_rate"])
        search.tell(result_with(cell, **{f"val_{headline}": rates[-1]}))
    assert search.best() == {"model.learning_rate": choose(rates)}


@pytest.mark.parametrize(("now", "fails"), [(0.6, True), (0.95, False)])
def test_the_gate_trips_on_a_lower_auroc_and_not_on_a_higher(now, fails):
    def scoring(auroc):
        return Collection(
            [Run(result_with(cell_with("auroc"), auroc=auroc), TRAINED.folder)], {}, []
        )

    baseline = Baseline(entries=[gate._entry([scoring(0.8).runs[0].result])])
    assert any(finding.fails for finding in gate.check(scoring(now), baseline)) == fails


def test_the_gate_trips_on_a_lower_validation_auroc():
    def scoring(auroc):
        result = result_with(cell_with("auroc"), auroc=0.8, val_auroc=auroc)
        return Collection([Run(result, TRAINED.folder)], {}, [])

    entry = gate._entry([scoring(0.99).runs[0].result])
    entry.metrics["val_auroc"] = Expected(mean=0.99, tolerance=0.01)
    baseline = Baseline(entries=[entry])
    fails = [any(line.fails for line in gate.check(scoring(now), baseline)) for now in (0.99, 0.85)]
    assert fails == [False, True]


def test_one_tables_metric_does_not_reverse_anothers_of_the_same_name():
    def table(fingerprint, higher_is_better):
        facts = {"data_fingerprint": fingerprint, "own_metrics": {"mine": higher_is_better}}
        for model, score in (("low", 1.0), ("high", 2.0)):
            settings = TRAINED.result.cell.settings.model_copy(update={"model": model})
            cell = Cell(**dict(cell_with("mine")) | facts | {"settings": settings})
            yield Run(result_with(cell, mine=score), TRAINED.folder)

    boards = leaderboards(Collection([*table("a", True), *table("b", False)], {}, []))
    assert [board.standings[0].name for board in boards] == ["high", "low"]
