"""The Optuna studies of a tuning folder, and the callback by which a trial's run consults one."""

import json
from pathlib import Path
from typing import Any

from lightning import Callback, Trainer

from benchmark.run.ranking import Ranking
from benchmark.store.cell import TrialId
from datamodules.atomic import write_text
from datamodules.errors import require

PRUNED, JOURNAL = "pruned", "studies.journal"


def mend_journal(out: Path) -> None:
    """Drop any line that a killed process left unfinished, on which Optuna would fail for good."""

    def is_whole(line: bytes) -> bool:
        try:
            return line.endswith(b"\n") and isinstance(json.loads(line), dict)
        except ValueError:
            return False

    lines = (out / JOURNAL).read_bytes().splitlines(True) if (out / JOURNAL).exists() else []
    if not all(map(is_whole, lines)):
        write_text(out / JOURNAL, "".join(line.decode() for line in lines if is_whole(line)))


def open_study(out: Path, name: str, seed: int = 0) -> Any:
    """A study that minimises. Its journal is a plain file, so shared storage serves a cluster."""
    optuna = require("optuna", "tune")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    journal = optuna.storages.journal.JournalFileBackend(str(out / JOURNAL))
    return optuna.create_study(
        study_name=name,
        storage=optuna.storages.JournalStorage(journal),
        sampler=optuna.samplers.TPESampler(n_startup_trials=5, seed=seed),
        pruner=optuna.pruners.MedianPruner(n_startup_trials=3, n_warmup_steps=2),
        load_if_exists=True,
    )


class Pruner(Callback):
    """Stops a trial whose validation score is worse than the median of the finished ones."""

    def __init__(self, out: Path, trial: TrialId, ranking: Ranking) -> None:
        self.ranking = ranking
        study = open_study(out, trial.study)
        # Optuna has no public way to take up a running trial in another process.
        stored = study.trials[trial.number]._trial_id
        self.trial = require("optuna", "tune").trial.Trial(study, stored)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: Any) -> None:
        score = pl_module.scores[self.ranking.headline]
        self.trial.report(self.ranking.sign * score, trainer.current_epoch)
        if self.trial.should_prune():
            self.trial.set_user_attr(PRUNED, True)
            trainer.should_stop = True
