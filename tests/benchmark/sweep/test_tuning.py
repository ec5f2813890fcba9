import json

import numpy as np
import optuna
import pandas as pd

from benchmark.planning.experiment import load_experiment
from benchmark.store.results import RunFolder
from tests.benchmark.command import FAULTY, SMALL, imtsbench, rows, succeed


def studies(out):
    backend = optuna.storages.journal.JournalFileBackend(str(out / "studies.journal"))
    storage = optuna.storages.JournalStorage(backend)
    names = optuna.get_all_study_names(storage)
    return [optuna.load_study(study_name=name, storage=storage) for name in names]


def test_tuning_is_even_resumable_and_pruned_and_its_file_runs(tmp_path):
    line = f"tune {SMALL} --models mean,gru,lstm --seeds 3,4 --set trainer.max_epochs=6 --jobs 2"
    line += f" --set model.dropout=0 --out {tmp_path}/tuning"
    succeed(line, "--trials", 2)
    first = {path: path.read_text() for path in tmp_path.glob("tuning/*/result.json")}
    path = succeed(line, "--trials", 7).out.strip()
    assert len(first) == 4 and all(path.read_text() == text for path, text in first.items())

    found = studies(tmp_path / "tuning")
    assert [len(study.trials) for study in found] == [7, 7]
    assert found[0].trials[0].params == {"learning_rate": 0.003, "hidden": 32}
    pruned = [t for study in found for t in study.trials if t.state.name == "PRUNED"]
    assert pruned and min(trial.last_step for trial in pruned) < 5
    mean, *tuned = load_experiment(path).data[0].models
    assert mean.name == "mean"
    assert [each.set["model.hidden"] for each in tuned] == [s.best_params["hidden"] for s in found]

    succeed(f"run {path} --wandb disabled --accelerator cpu --out {tmp_path}/results")
    scored = rows(tmp_path)  # the trials, which have no test score, are left out
    assert len(scored) == 5
    best = next(row for row in scored if (row["model"], row["seed"]) == ("gru", 3))
    assert best["val_mse"] == found[0].best_value


def test_tuning_never_touches_the_test_split(tmp_path):
    """Two tables that differ only in their last fifth, which is the test split, tune alike."""
    values = np.sin(np.arange(200) / 3).round(3)
    outcomes = []
    for name, tail in {"plain": values[160:], "poisoned": np.full(40, 1e6)}.items():
        table, out = tmp_path / f"{name}.csv", tmp_path / name
        pd.DataFrame({"time": range(200), "y": [*values[:160], *tail]}).to_csv(table, index=False)
        flags = "--set data.context=8 --set data.horizon=4 --set trainer.max_epochs=2 --trials 2"
        succeed(f"tune --data {table} --models gru {flags} --accelerator cpu --out {out}")
        outcomes.append([(trial.params, trial.value) for trial in studies(out)[0].trials])
        for path in out.glob("*/result.json"):
            result = json.loads(path.read_text())
            assert list(result["metrics"]) == ["val_mse"] and result["scored"] is None
            assert not RunFolder(path.parent).scores.exists()
    assert outcomes[0] == outcomes[1] and len(outcomes[0]) == 2


def test_a_model_whose_every_trial_fails_is_reported(tmp_path):
    status, _, err = imtsbench(
        f"tune {SMALL} --models {FAULTY}:Diverges --trials 2 --out {tmp_path}"
    )
    assert status == 1 and "Every trial" in err


def test_a_cut_journal_is_mended_and_the_tuned_file_keeps_the_ensemble(tmp_path):
    (file := tmp_path / "mine.yaml").write_text("models: [mean, gru]\nensemble: [mean, gru]\n")
    line = f"tune {file} {SMALL} --out {tmp_path}/tuning"
    succeed(line, "--trials", 1)
    with (tmp_path / "tuning" / "studies.journal").open("a") as journal:
        journal.write('{"op_code": 4, "worker')
    path = succeed(line, "--trials", 2).out.strip()
    assert [len(study.trials) for study in studies(tmp_path / "tuning")] == [2]
    assert load_experiment(path).ensemble == ["mean", "gru"]
