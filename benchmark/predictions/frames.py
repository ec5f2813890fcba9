"""Splits and predictions as tables, in the data's units, for other programs."""

import json
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import torch

from benchmark.predictions.inference import QUANTILES, mean_and_quantiles
from benchmark.predictions.table_writer import write_table
from benchmark.predictions.targets import Entries, FlatPrediction
from benchmark.store.files import writing_to
from datamodules.atomic import write_text
from datamodules.base import DataModule
from datamodules.batch import Prediction
from datamodules.samples import Splits

Form = Literal["parquet", "csv"]


def predictions_table(targets: Entries, answers: FlatPrediction) -> pd.DataFrame:
    """One row a target. `parsing.read_answers` takes it back."""
    table = targets.keys.assign(truth=targets.raw_values())
    if targets.of_classes:
        outputs, classes = targets.data.info.outputs, targets.data.classes()
        chances = pd.DataFrame(answers.mean.astype(float), columns=[f"p_{c}" for c in outputs])
        return table.assign(prediction=classes[answers.mean.argmax(1)]).join(chances)
    mean, draws, std = (None if part is None else torch.from_numpy(part) for part in answers)
    assert mean is not None
    figures = mean_and_quantiles(Prediction(mean, None if draws is None else draws.T, std)).numpy()
    names = ["prediction", *(f"q{level:g}" for level in QUANTILES)][: figures.shape[1]]
    if answers.draws is not None:
        names += [f"draw_{number}" for number in range(answers.draws.shape[1])]
        figures = np.hstack([figures, answers.draws])
    raw = pd.DataFrame(figures * targets.scale[:, None] + targets.center[:, None], columns=names)
    if answers.std is not None:
        raw.insert(1, "std", answers.std * targets.scale)
    return table.join(raw)


def export(data: DataModule, described: dict[str, Any], out: Path, form: Form) -> list[Path]:
    """Write each split's inputs, queries and static values, and `data.json`."""
    written = []
    for split in Splits._fields:
        for name, table in _split_tables(data, split).items():
            written.append(out / f"{split}_{name}.{form}")
            write_table(table, written[-1])
    facts = {"task", "channels", "outputs", "per_step", "regular", "headline", "simulated", "notes"}
    about = {"version": 1, **described, "fingerprint": data.fingerprint}
    about |= data.info.model_dump(include=facts)
    with writing_to(out):
        write_text(out / "data.json", json.dumps(about, indent=1))
    return [*written, out / "data.json"]


def _split_tables(data: DataModule, split: str) -> dict[str, pd.DataFrame]:
    inputs, targets = Entries(data, split, inputs=True), Entries(data, split)
    tables = {"inputs": inputs.keys.assign(value=inputs.raw_values()), "queries": targets.keys}
    if split != "test":
        tables["queries"] = targets.keys.assign(truth=targets.raw_values())
    if (static := targets.samples.static) is not None:
        scaler = data.info.static_scaler
        raw = pd.DataFrame(static * np.array(scaler.scale) + np.array(scaler.center))
        tables["static"] = raw.add_prefix("static_").rename_axis("sample").reset_index()
    return tables
