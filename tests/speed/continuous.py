"""A training step on 64 PhysioNet stays: own clocks against the union of their time stamps."""

from functools import partial

import numpy as np
import torch

from datamodules.errors import DataMissingError
from datamodules.physionet import PhysioNet
from lit_models.layers.losses import supervised_loss
from tests.plain.continuous import FORMS, over_union
from tests.speed.timing import median_seconds, report
from tests.support import make

STAYS = 64
MODELS = {
    "gru-ode": ({"hidden": 64}, 10),
    "cogruode-hm": ({"marginal": 2}, None),
    "cogruode-hv": ({"marginal": 2}, None),
}


def plain_loss(name, model, batch):
    form = FORMS[name](model)
    _, states = over_union(model, form, batch.series)
    logits = model.read_out(form.output(states), batch.series, batch.query)
    return supervised_loss(logits, batch.target, model.info.task, logits=True)


def step(optimizer, loss, batch):
    optimizer.zero_grad()
    loss(batch).backward()
    optimizer.step()


def main():
    data = PhysioNet()
    try:
        train = data.splits.train
    except DataMissingError:
        print("skipped: needs the real physionet2012 data in IMTSBENCH_DATA")
        return
    batch = train.batch(np.random.default_rng(0).choice(len(train), STAYS, replace=False))
    times = batch.series.times
    print(f"{STAYS} stays: {times.shape[1]} rows in the longest, {len(times.unique())} time stamps")
    for name, (options, target) in MODELS.items():
        model = make(name, data.info, **options)
        optimizer = torch.optim.Adam(model.parameters(), foreach=True)
        losses = (model.loss, partial(plain_loss, name, model))
        fast, plain = median_seconds(
            *(partial(step, optimizer, loss, batch) for loss in losses), repeats=3
        )
        report(f"{name}, a training step", 1000 * fast, "ms")
        report(f"{name}, against the plain loop", plain / fast, "×", at_least=target)


if __name__ == "__main__":
    main()
