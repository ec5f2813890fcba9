"""PyPOTS's GRU-D on an exported classification task. It needs PyPOTS, and not imtsbench.

imtsbench export physionet --out physionet-tables
python examples/score_pypots.py physionet-tables pypots.csv
imtsbench score pypots.csv --data physionet --name pypots-gru-d --out results/physionet
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pypots.classification import GRUD
from pypots.utils.random import set_random_seed

STEPS, EPOCHS = 48, 5

folder, out = map(Path, sys.argv[1:3])
about = json.loads((folder / "data.json").read_text())
channels, classes = pd.Index(about["channels"]), pd.Index(about["outputs"])
splits = ("train", "val", "test")
inputs = {split: pd.read_parquet(folder / f"{split}_inputs.parquet") for split in splits}
queries = {split: pd.read_parquet(folder / f"{split}_queries.parquet") for split in splits}
training, last_time = inputs["train"].groupby("variable")["value"], inputs["train"]["time"].max()


def on_a_grid(split: str) -> np.ndarray:
    """[samples, STEPS, channels], scaled by the training split, and NaN where there is none."""
    table = inputs[split]
    mean, deviation = (table["variable"].map(each) for each in (training.mean(), training.std()))
    step = (table["time"] / last_time * STEPS).clip(0, STEPS - 1).astype(int)
    grid = np.full((len(queries[split]), STEPS, len(channels)), np.nan, np.float32)
    scaled = (table["value"] - mean) / deviation
    grid[table["sample"], step, channels.get_indexer(table["variable"])] = scaled.clip(-5, 5)
    return grid


set_random_seed(0)
model = GRUD(STEPS, len(channels), len(classes), rnn_hidden_size=64, batch_size=64, epochs=EPOCHS)
train, val = (
    {"X": on_a_grid(split), "y": classes.get_indexer(queries[split]["truth"])}
    for split in ("train", "val")
)
model.fit(train, val)
chances = model.predict_proba({"X": on_a_grid("test")})
queries["test"].join(pd.DataFrame(chances, columns="p_" + classes)).to_csv(out, index=False)
