"""MR-HDMM at the size of `ushcn-multirate`: a step's cost by length, and beside the plain form."""

from functools import partial

import torch

from datamodules.batch import Series
from datamodules.info import DataInfo
from tests.plain import mr_hdmm as plain
from tests.speed.timing import median_seconds, peak_gb, report
from tests.support import make

BATCH, RATES = 8, (1,) * 60 + (5,) * 56 + (10,) * 50
names = tuple(map(str, range(len(RATES))))
model = make("mr-hdmm", DataInfo(task="forecast", channels=names, regular=True, rates=RATES))


def step(elbo, rows):
    """Forward and backward through whole series, which training would cut into segments."""
    mask = (torch.arange(rows)[:, None] % torch.tensor(RATES) == 0).expand(BATCH, -1, -1)
    times, lengths = torch.arange(rows).float().expand(BATCH, -1), torch.full((BATCH,), rows)
    series = Series(times, torch.randn(mask.shape) * mask, mask, lengths)
    noise = torch.randn(rows + 1, BATCH, model.layers, model.latent)
    return lambda: elbo(series, noise).sum().backward()


lengths = (100, 400, 1600)
steps = [step(model.elbo, rows) for rows in lengths]
*fast, slow = median_seconds(*steps, step(partial(plain.elbo, model), lengths[0]), repeats=3)
for rows, seconds in zip(lengths, fast, strict=True):
    report(f"a step of {rows} rows", 1000 * seconds / rows, "ms a row")
report("16 times the rows", fast[-1] / fast[0], "times the cost", at_most=20)
report("the plain form, at 100 rows", slow / fast[0], "times the cost")
report("peak memory", peak_gb(), "GB", at_most=4)
