"""What `score.*` asks for: a user's metrics, and the choice of the headline."""

from functools import partial
from pathlib import Path
from typing import Any

import torch
from torchmetrics import Metric

from benchmark.planning.code import users
from benchmark.planning.components import components_of
from benchmark.store.results import Measured
from datamodules.base import DataModule
from datamodules.batch import Prediction
from datamodules.errors import InputError, unknown
from lit_models.metrics.definitions import Directions, metric_of
from lit_models.metrics.scorer import Scorer

_ROW_KEYS = "run status data simulated model seed devices strategy notes error folder epoch"
_MAY_BE_REPLACED = {"brier"}  # which users have had to bring themselves


def users_metrics(options: dict[str, Any]) -> dict[str, Metric]:
    """New instances, by their keys in a row."""
    metrics = {}
    for each in components_of(options, "score.metrics"):
        if each.name in metrics:
            raise _name_taken(each.name)
        metrics[each.name] = each.build(Path())
    return metrics


def users_directions(options: dict[str, Any]) -> Directions:
    """Which way each of those improves."""
    return {name: metric.higher_is_better for name, metric in users_metrics(options).items()}


def validate_scoring(options: dict[str, Any], data: DataModule) -> dict[str, Any]:
    """A cell's `headline` and `own_metrics`, once they have been tried on the validation split."""
    metrics, headline = users_metrics(options), options.get("score.headline") or data.info.headline
    directions = users_directions(options)
    built_in = _scores_of_a_constant(data, {})
    taken = {*built_in, *Measured.model_fields, *_ROW_KEYS.split()} - _MAY_BE_REPLACED
    for name in metrics.keys() & taken:
        raise _name_taken(name)
    with users.errors_attributed_to("score.metrics"):
        scores = _scores_of_a_constant(data, metrics)
    if directions.get(headline, False) is None:
        raise InputError(
            f"score.headline={headline}: set `higher_is_better` in the metric's class."
        )
    known = (metric_of(key, directions) for key in scores if "/" not in key)
    ranking = [metric.key for metric in known if metric.higher_is_better is not None]
    if headline not in ranking:
        raise unknown("score.headline", headline, ranking)
    return {"headline": headline, "own_metrics": directions}


def _scores_of_a_constant(data: DataModule, metrics: dict[str, Metric]) -> dict[str, float]:
    scorer, outputs = Scorer(data.info, torch.device("cpu")), len(data.info.outputs)
    scorer.add(metrics, partial(data.raw, data.splits.val))
    for batch in data.batches("val"):
        scorer.update(
            Prediction(torch.full((*batch.query.times.shape, outputs), 1 / outputs)), batch
        )
    return scorer.compute()


def _name_taken(name: str) -> InputError:
    return InputError(
        f"score.metrics: results already have the key {name}. Rename the metric, as in "
        f"{{class_path: ..., name: my_{name}}}."
    )
