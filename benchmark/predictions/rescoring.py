"""Scoring outside a run's own process, and checking that a checkpoint repeats its score."""

from functools import partial

import torch

from benchmark.planning.scoring import users_metrics
from benchmark.run.verifier import OWN_NOISE, ROUNDING, ROUNDING_IN_16_BITS
from benchmark.store.options import Options
from benchmark.store.results import Run
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.samples import Samples
from lit_models.base import Model
from lit_models.metrics.scorer import Scorer


def new_scorer(options: Options, data: DataModule, samples: Samples) -> Scorer:
    """The scorer that a run with these `score.` options uses for these samples."""
    scorer = Scorer(data.info, torch.device("cpu"))
    scorer.add(users_metrics(options), partial(data.raw, samples))
    return scorer


@torch.no_grad()
def score_test_split(model: Model, options: Options, data: DataModule, seed: int = 0) -> Scorer:
    """That scorer, after a pass over the test split."""
    scorer = new_scorer(options, data, data.splits.test)
    with torch.random.fork_rng([]):
        torch.manual_seed(seed)
        for batch in data.batches("test"):
            prediction = model(batch.series, batch.query)
            scorer.update(prediction, batch, model.diagnostics(batch.cleaned()))
    return scorer


def check_score(run: Run, model: Model, data: DataModule) -> None:
    """Refuse a checkpoint that is run in other code than trained it, as far as its score shows."""
    settings, key = run.result.cell.settings, data.info.headline
    then, now = (
        run.result.metrics[key] or 0.0,
        score_test_split(model, Options(), data).compute()[key],
    )
    exact = settings.accelerator == "cpu" and "16" not in str(settings.trainer.get("precision"))
    allowed = (ROUNDING if exact else ROUNDING_IN_16_BITS) * abs(then)
    if abs(now - then) <= allowed:
        return
    again = score_test_split(model, Options(), data, seed=1).compute()[key]
    if abs(now - then) > allowed + OWN_NOISE * abs(again - now):
        raise InputError(
            f"{run.folder.path} had the test {key} {then:.6g}, and its checkpoint now gives "
            f"{now:.6g}. If the model's code has changed, run it again."
        )
