"""A training step of mGRN, against a loop over its groups, at three of the paper's shapes."""

import statistics
from functools import partial
from itertools import accumulate, pairwise

import torch

from datamodules.batch import Batch, Query, Series, Target
from datamodules.info import DataInfo
from lit_models.grouped.mgrn import MGRN
from tests.plain import mgrn as plain
from tests.speed.timing import median_seconds, report

# Group sizes, batch size, steps, Ñ and λ. MIMIC-III's 76 columns include its masks.
SHAPES = {
    "MIMIC-III": ([3, 9, 13, 14, 13, *[2] * 12], 8, 48, 8, 8),
    "LSST": ([1] * 6, 128, 36, 32, 2),
    "simulation": ([1] * 16, 128, 5, 4, 2),
}


class LoopedMGRN(MGRN):
    encode = plain.encode


def random_batch(size, steps, channels):
    times, rows = torch.arange(float(steps)).expand(size, -1), torch.arange(size)
    values, labels = torch.randn(size, steps, channels), torch.randn(size, 1, 1)
    return Batch(
        Series(times, values, values.isfinite(), torch.full((size,), steps)),
        Query(times[:, -1:], torch.ones_like(rows), rows),
        Target(labels, labels.isfinite()),
        rows,
    )


def training_step(model, optimizer, batch):
    optimizer.zero_grad()
    model.loss(batch).backward()
    optimizer.step()


gains = []
for name, (sizes, batch_size, steps, hidden, ratio) in SHAPES.items():
    groups = [range(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    channels = [str(channel) for channel in range(sum(sizes))]
    info = DataInfo(task="regress", channels=channels, outputs=["y"], groups=groups)
    batch, programs = random_batch(batch_size, steps, len(channels)), []
    for cls in (MGRN, LoopedMGRN):
        model = cls(info, hidden=hidden, joint_ratio=ratio, mask=False)
        optimizer = torch.optim.Adam(model.parameters(), foreach=True)
        programs.append(partial(training_step, model, optimizer, batch))
    fast, looped = median_seconds(*programs, repeats=11)
    gains.append(looped / fast)
    what = f"{name}, {len(sizes)} groups, {1e3 * fast:.1f} ms against {1e3 * looped:.1f} ms"
    report(what, gains[-1], "times as fast", at_least=8 if name == "MIMIC-III" else None)
report("geometric mean", statistics.geometric_mean(gains), "times as fast", at_least=7)
