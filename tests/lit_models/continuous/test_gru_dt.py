"""GRU-Δt on many variables, most of which are rarely observed."""

import torch

from datamodules.batch import Series
from datamodules.info import DataInfo
from tests.support import make

CHANNELS = 40


def saturated_share(**options):
    info = DataInfo(task="regress", channels=map(str, range(CHANNELS)), outputs=["y"])
    model = make("gru-dt", info, **options)
    mask = torch.rand(16, 80, CHANNELS) < 0.02
    times, values = torch.arange(80.0).expand(16, -1), torch.randn(mask.shape) * mask
    states = model.encode(Series(times, values, mask, torch.full((16,), 80)))[:, -1]
    return (states.abs() > 0.9).float().mean()


def test_the_intervals_do_not_saturate_the_state():
    assert saturated_share() < 0.01
    assert saturated_share(intervals="variable") > 0.2
