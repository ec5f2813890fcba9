"""Models and batches at the sizes of the papers, with random values."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import torch

from datamodules.batch import Batch, Query, Series, Target
from datamodules.errors import DataMissingError
from datamodules.info import DataInfo
from datamodules.physionet import PhysioNet
from tests.support import make


class Shape(NamedTuple):
    """A batch on a regular grid."""

    task: str
    size: int
    steps: int
    groups: list[int]  # their sizes, which add up to the channels
    horizon: int = 0
    observed: float = 1.0
    rates: tuple[int, ...] = ()

    def info(self):
        groups = [range(*ends) for ends in pairwise(accumulate(self.groups, initial=0))]
        channels = [str(channel) for channel in range(sum(self.groups))]
        return DataInfo(
            task=self.task,
            channels=channels,
            outputs={"regress": ["y"], "classify": ["no", "yes"]}.get(self.task, channels),
            groups=groups,
            regular=True,
            rates=self.rates,
            season=7,
            context=self.steps - 1,
            steps=self.steps,
            horizon=self.horizon or 1,
            time_span=self.steps + self.horizon,
        )

    def batch(self):
        torch.manual_seed(0)
        size, steps, rows = self.size, self.steps, torch.arange(self.steps + self.horizon)
        mask = torch.rand(size, len(rows), sum(self.groups)) < self.observed
        mask &= rows[:, None] % torch.tensor(self.rates or 1) == 0
        times, values = rows.float().repeat(size, 1), torch.randn(mask.shape)
        seen = (part[:, :steps].contiguous() for part in (times, values * mask, mask))
        labels = (values[:, :1, :1] > 0).float()
        asked, target = {
            "forecast": (times[:, steps:], Target(values[:, steps:], mask[:, steps:])),
            "interpolate": (times, Target(values, ~mask)),
        }.get(self.task, (times[:, -1:], Target(labels, labels.isfinite())))
        positions = torch.arange(size)
        query = Query(asked, torch.full((size,), asked.shape[1]), positions)
        series = Series(*seen, torch.full((size,), steps))
        return Batch(series, query, target.cleaned(), positions)


class Stays(NamedTuple):
    """Real stays of PhysioNet 2012, whose irregular times are what costs."""

    size: int = 64
    data: PhysioNet = PhysioNet()

    def info(self):
        return self.data.info

    def batch(self):
        train = self.data.splits.train
        return train.batch(np.random.default_rng(0).choice(len(train), self.size, replace=False))


class Case(NamedTuple):
    """A model at a shape."""

    name: str
    where: str
    shape: Shape | Stays
    options: dict

    def __str__(self):
        return f"{self.name}, {self.where}"

    def has_data(self):
        """If not, it says that it is skipped."""
        try:
            self.shape.info()
        except DataMissingError:
            print(f"Skipped {self}: the data is not in IMTSBENCH_DATA.")
            return False
        return True

    def build(self):
        return make(self.name, self.shape.info(), **self.options), self.shape.batch()


USHCN = Shape("forecast", 100, 80, [1] * 5, horizon=20, observed=0.9)
MULTIRATE = Shape("forecast", 8, 100, [1] * 166, 30, rates=(1,) * 60 + (5,) * 56 + (10,) * 50)
SOLAR = Shape("forecast", 64, 25, [1] * 137, horizon=24)
# MIMIC-III's 76 columns include its masks.
MIMIC = Shape("classify", 8, 48, [3, 9, 13, 14, 13, *[2] * 12])

DGM2 = [Case(name, "USHCN", USHCN, {"clusters": 20, "hidden": 10}) for name in ("dgm2-l", "dgm2-o")]
MGRN = [
    Case("mgrn", where, shape, {"hidden": hidden, "joint_ratio": ratio, "mask": False})
    for where, shape, hidden, ratio in (
        ("MIMIC-III", MIMIC, 8, 8),
        ("LSST", Shape("classify", 128, 36, [1] * 6), 32, 2),
        ("simulation", Shape("regress", 128, 5, [1] * 16), 4, 2),
    )
]
COGRUODE = [
    Case(f"cogruode-{kind}", "PhysioNet", Stays(), {"marginal": 2}) for kind in ("hm", "hv")
]
MR_HDMM = [Case("mr-hdmm", "multi-rate USHCN", MULTIRATE, {"segment": None})]
LATTE = [Case(f"latte-{flow}", "Solar", SOLAR, {"dropout": 0.0}) for flow in ("realnvp", "maf")]
# As in `peers`, where 84 units give GRU-D as many parameters as PyPOTS's has.
HOURLY = Stays(32, PhysioNet(bin_minutes=60, static=False))
GRU_D = Case("gru-d", "hourly PhysioNet", HOURLY, {"hidden": 84})
PAPERS = [*DGM2, *MGRN, *COGRUODE, *MR_HDMM, *LATTE, GRU_D]
