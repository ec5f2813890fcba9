"""A whole run of `gru` on `ushcn`, against a bare PyTorch loop over the same model and batches."""

import tempfile

import torch

from datamodules.errors import DataMissingError
from datamodules.loader import Loader
from datamodules.ushcn.forecast import USHCN
from lit_models.layers.sequences import masked_mean
from measurements.speed.timing import median_seconds, report
from tests.benchmark.command import succeed
from tests.support import make

EPOCHS = 20


def harness():
    """Planning, a process of its own, Lightning, every metric, checkpoints and the table."""
    epochs = f"--set trainer.max_epochs={EPOCHS} --set trainer.patience={EPOCHS}"
    with tempfile.TemporaryDirectory() as out:
        line = "run --data ushcn --models gru --accelerator cpu --threads 1 --wandb disabled"
        succeed(f"{line} {epochs} --out {out}")


def bare():
    data = USHCN()
    model = make("gru", data.info)
    optimizer = torch.optim.Adam(model.parameters(), model.learning_rate, fused=True)

    @torch.no_grad()
    def error(split):
        errors = [
            masked_mean((model(series, query).mean - target.values).square(), target.mask)
            for series, query, target, *_ in data.batches(split)
        ]
        return float(sum(errors) / len(errors))

    for epoch in range(EPOCHS):
        for batch in Loader(data.splits.train, data.batch_size, lambda at=epoch: (0, at)):
            optimizer.zero_grad()
            model.loss(batch).backward()
            torch.nn.utils.clip_grad_norm_(model.parameters(), 5.0)
            optimizer.step()
        error("val")
    error("test")


if __name__ == "__main__":
    try:
        USHCN().info  # noqa: B018 (this reads the files)
    except DataMissingError:
        print("Skipped: USHCN is not in IMTSBENCH_DATA.")
    else:
        ours, least = median_seconds(harness, bare, repeats=7)
        report(f"a run, {ours:.1f} s against {least:.1f} s", ours / least, "×", at_most=1.07)
