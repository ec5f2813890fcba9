"""What twoview computes before any weight is used, against the same written for one channel."""

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Series
from lit_models.twoview.channel_view import Statistics
from lit_models.twoview.history import History
from lit_models.twoview.readings import Readings, Taming, asinh
from tests.support import as_double, first_batch, prepared, synthetic

RATES, SPAN = np.array([32.0, 8.0, 2.0, 0.0]), 20.0
DATA = synthetic(task="classify", regular=False, series=40)


def statistics(series, origins=None):
    history = History(series, SPAN, torch.tensor(RATES), origins)
    return Statistics.of(Readings.of(series.values, series.mask), history)


def plain_statistics(ages, values):
    weights = np.exp(-RATES[:, None] * ages)
    counts = weights.sum(1)
    means, squares = ((weights @ x + 1e-3 * x[-1]) / (counts + 1e-3) for x in (values, values**2))
    covariance = np.mean(ages * values) - ages.mean() * means[-1]
    return {
        "last": values[-1:],
        "means": means,
        "extremes": [values[0], values.min(), values.max()],
        "deviations": np.sqrt(squares - means**2 + 1e-4)[[1, 3]],
        "slope": [-covariance / (ages.var() + 0.01)],
        "roughness": [np.abs(np.diff(values)).sum() / len(values)],
        "counts": np.log1p(counts),
        "staleness": [ages[-1], np.exp(-16 * ages[-1])],
    }


def test_the_statistics_are_those_of_each_channels_own_readings():
    series = as_double(first_batch(DATA)).series
    found = statistics(series)._asdict()
    for sample, channel in np.ndindex(6, 4):
        seen, times = series.mask[sample, :, channel].numpy(), series.times[sample].numpy()
        ages, values = (times[-1] - times[seen]) / SPAN, series.values[sample, seen, channel]
        for name, expected in plain_statistics(ages, values.numpy()).items():
            actual = found[name][sample, 0, :, channel]
            np.testing.assert_allclose(actual, expected, atol=2e-3, err_msg=name)


def test_the_statistics_at_a_step_are_those_of_the_rows_up_to_it():
    series = as_double(first_batch(DATA)).series
    steps = int(series.lengths.min())
    running = torch.cat(statistics(series, torch.arange(steps).expand(6, -1)), 2)
    for step in range(steps):
        alone = statistics(series.head(step + 1))
        seen = alone.seen[:, 0]
        assert_close(running[:, step] * seen, torch.cat(alone, 2)[:, 0] * seen)


def test_a_reading_is_carried_forward_from_its_row():
    values = torch.tensor([0.0, 2, 0, 5, 0])[None, :, None]
    readings = Readings.of(values, values != 0)
    assert readings.carried.flatten().tolist() == [0, 2, 2, 5, 5]
    assert readings.change.flatten().tolist() == [0, 2, 0, 3, 0]


def test_the_quick_asinh_is_torchs():
    values = torch.tensor([-1e6, -3, -1e-3, 0, 0.5, 1e9])
    assert_close(asinh(values), values.asinh())


def test_taming_finds_a_gaussians_mean_and_deviation_despite_outliers():
    values = 3 + 2 * torch.randn(1, 20_000, 4, generator=torch.Generator().manual_seed(0))
    values[:, :20] = 1e6
    series = Series(values[..., 0], values, torch.ones_like(values).bool(), torch.tensor([20_000]))
    taming = Taming(DATA.info)
    taming.fit([first_batch(DATA)._replace(series=series)])
    assert taming.median.tolist() == pytest.approx([3] * 4, abs=0.1)
    assert taming.spread.tolist() == pytest.approx([2] * 4, abs=0.1)


@pytest.mark.parametrize(("view", "members"), [("tokens", [0, 1]), ("rows", [2, 3])])
def test_a_member_sees_one_view_only(view, members):
    network = prepared("twoview", DATA).network.eval()
    series, query, *_ = first_batch(DATA)
    before = network(series, query)
    for parameter in getattr(network, view).parameters():
        parameter.data += 1
    changed = (network(series, query) != before).any(-1).flatten(0, 1).any(0)
    assert changed.nonzero().flatten().tolist() == members
