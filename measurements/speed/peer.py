"""The other libraries' side of `peers`. It runs in their environment, and imports nothing of ours.

Each line of input asks for one run, and is answered by a line of JSON.
"""

import json
import logging
import sys
import tempfile
import time
from contextlib import redirect_stdout

import numpy as np
import torch


def pypots(arrays, epochs, ended):
    from pypots.classification import GRUD
    from pypots.utils.logging import logger

    def note(record):
        if record.getMessage().startswith("Epoch"):
            ended()

    logger.filters = [note]
    _, steps, channels = arrays["train"].shape
    model = GRUD(steps, channels, 2, rnn_hidden_size=64, batch_size=32, epochs=epochs, device="cpu")
    model.fit(*({"X": arrays[split], "y": arrays[f"{split}_labels"]} for split in ("train", "val")))
    model.predict({"X": arrays["test"]})
    return model.model


def gluonts(arrays, epochs, ended):
    import pandas as pd
    from gluonts.torch import DeepAREstimator
    from gluonts.torch.distributions import NormalOutput
    from lightning.pytorch.callbacks import LambdaCallback

    def entries(split):
        start = pd.Period("1990-01-01", "B")
        return [{"start": start, "target": series} for series in arrays[split]]

    logging.getLogger("lightning.pytorch").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        trainer = {"max_epochs": epochs, "accelerator": "cpu", "default_root_dir": folder}
        trainer |= {"logger": False, "enable_progress_bar": False, "enable_model_summary": False}
        trainer["callbacks"] = [LambdaCallback(on_train_epoch_end=lambda *_: ended())]
        estimator = DeepAREstimator(
            "B",
            prediction_length=30,
            distr_output=NormalOutput(),
            lags_seq=[1, 2],
            dropout_rate=0.01,
            num_batches_per_epoch=100,
            trainer_kwargs=trainer,
        )
        predictor = estimator.train(entries("train"), entries("val"), cache_data=True)
    list(predictor.predict(entries("test"), num_samples=100))
    return predictor.prediction_net


def timed(run, arrays, epochs):
    ends, began = [], time.perf_counter()
    with redirect_stdout(sys.stderr):
        model = run(arrays, epochs, lambda: ends.append(time.perf_counter()))
    whole, size = time.perf_counter() - began, sum(each.numel() for each in model.parameters())
    return {"whole": whole, "epochs": np.diff(ends).tolist(), "parameters": size}


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    run, arrays = {"pypots": pypots, "gluonts": gluonts}[sys.argv[1]], dict(np.load(sys.argv[2]))
    for line in sys.stdin:
        print(json.dumps(timed(run, arrays, int(line))), flush=True)
