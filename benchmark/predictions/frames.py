"""Splits and predictions as tables, in the data's units, for other programs."""

import json
import shutil
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import torch
from filelock import FileLock

from benchmark.predictions.inference import QUANTILES, mean_and_quantiles
from benchmark.predictions.table_writer import write_table
from benchmark.predictions.targets import FINGERPRINT, Entries, FlatPrediction
from benchmark.store.files import writing_to
from datamodules.arrays import within
from datamodules.atomic import write_text
from datamodules.base import DataModule
from datamodules.batch import Prediction
from datamodules.samples import Samples, Splits
from datamodules.scaling import undo_scaler

Form = Literal["parquet", "csv"]
_KINDS = ("inputs", "queries", "static", "known")


def predictions_table(targets: Entries, answers: FlatPrediction) -> pd.DataFrame:
    """One row a target. `read_predictions` takes it back."""
    return _marked(_predictions(targets, answers), targets.data)


def _predictions(targets: Entries, answers: FlatPrediction) -> pd.DataFrame:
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
    """Write each split's tables and `data.json`, in place of any earlier export.

    All are written aside first, and `data.json` is the first to go and the last to come.
    """
    facts = {"task", "channels", "outputs", "per_step", "regular", "headline", "simulated", "notes"}
    about = {"version": 1, **described, "fingerprint": data.fingerprint}
    about |= data.info.model_dump(include=facts) | {"imtsbench": version("imtsbench")}
    with writing_to(out):
        out.mkdir(parents=True, exist_ok=True)
        with FileLock(out / ".export.lock"):
            shutil.rmtree(aside := out / ".partial-export", ignore_errors=True)
            try:
                names = []
                for split in Splits._fields:
                    for kind, table in _split_tables(data, split).items():
                        names.append(f"{split}_{kind}.{form}")
                        write_table(_marked(table, data), aside / names[-1])
                write_text(aside / "data.json", json.dumps(about, indent=1))
                earlier = product(Splits._fields, _KINDS, get_args(Form))
                for name in ("data.json", *("{}_{}.{}".format(*each) for each in earlier)):
                    (out / name).unlink(missing_ok=True)
                return [(aside / name).replace(out / name) for name in (*names, "data.json")]
            finally:
                shutil.rmtree(aside, ignore_errors=True)
                (out / ".export.lock").unlink(missing_ok=True)


def _marked(table: pd.DataFrame, data: DataModule) -> pd.DataFrame:
    """pandas and Parquet carry the mark along, and `score` checks it if it arrives."""
    table.attrs[FINGERPRINT] = data.fingerprint
    return table


def _known_table(data: DataModule, samples: Samples) -> pd.DataFrame:
    """The inputs that are known in advance, on each row of the inputs and of the queries."""
    parts, known = [], data.info.known
    for part, spans in (("input", samples.inputs), ("query", samples.targets)):
        assert spans.track.calendar is not None
        sample, step = np.arange(len(samples)).repeat(spans.length), within(spans.length)
        ids, times = data.identify(samples, sample, step, part == "input")
        values = spans.track.calendar[spans.start[sample] + step, : len(known)]
        keys = {"sample": sample, "part": part, "step": step, "id": ids, "time": times}
        raw = pd.DataFrame(undo_scaler(values, data.info.known_scaler), columns=list(known))
        parts.append(pd.DataFrame(keys).join(raw.astype(np.float32).add_prefix("known_")))
    return pd.concat(parts, ignore_index=True)


def _split_tables(data: DataModule, split: str) -> dict[str, pd.DataFrame]:
    inputs, targets = Entries(data, split, inputs=True), Entries(data, split)
    tables = {"inputs": inputs.keys.assign(value=inputs.raw_values()), "queries": targets.keys}
    if split != "test":
        tables["queries"] = targets.keys.assign(truth=targets.raw_values())
    if (static := targets.samples.static) is not None:
        scaler = data.info.static_scaler
        raw = pd.DataFrame(static * np.array(scaler.scale) + np.array(scaler.center))
        tables["static"] = raw.add_prefix("static_").rename_axis("sample").reset_index()
    if data.info.known:
        tables["known"] = _known_table(data, targets.samples)
    return tables
