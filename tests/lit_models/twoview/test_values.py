"""twoview's forecasts and interpolations: levels, seasons and the nearest readings."""

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Series
from lit_models.twoview.season import Profiles
from tests.support import first_batch, prepared, synthetic

DATA = synthetic(series=40)
ROWS = 96


def shifted(series, by):
    return series._replace(values=(series.values + by) * series.mask)


def test_a_series_that_drifts_out_of_the_training_range_takes_its_forecast_along():
    model, (series, query, *_) = prepared("twoview", DATA).eval(), first_batch(DATA)
    near, far = (model(shifted(series, by), query).mean for by in (20, 50))
    assert_close(far - near, torch.full_like(far, 30), atol=1e-3, rtol=0)


def waves(period, strength):
    """Noisy series of random phase, as a batch."""
    generator = torch.Generator().manual_seed(0)
    times = torch.arange(ROWS).float().expand(32, -1)
    angles = 2 * torch.pi * (times[..., None] / period + torch.rand(32, 1, 4, generator=generator))
    values = strength * angles.sin() + 0.3 * torch.randn(angles.shape, generator=generator)
    series = Series(times, values, torch.ones_like(values).bool(), torch.full((32,), ROWS))
    return first_batch(DATA)._replace(series=series)


def profiles_of(batch, stated=None):
    profiles = Profiles(DATA.info.model_copy(update={"season": stated}))
    profiles.fit([batch])
    return profiles


@pytest.mark.parametrize(
    ("strength", "stated", "period"), [(1, None, 12), (1, 24, 24), (1, 7, 12), (0, 12, 0)]
)
def test_the_season_is_the_stated_one_only_if_the_inputs_bear_it_out(strength, stated, period):
    assert profiles_of(waves(12, strength), stated).period == period


def test_a_profile_is_the_mean_of_the_readings_at_that_phase():
    series = waves(12, 1).series
    wanted = torch.arange(ROWS, ROWS + 12).float().expand(32, -1)
    sharp = profiles_of(waves(12, 1))(series.values, series.mask.float(), series.times, wanted)
    expected = series.values.unflatten(1, (8, 12)).sum(1) / 8.3
    assert_close(sharp[:, :, 0], expected, atol=0.03, rtol=0)  # it takes off a slight trend too


def test_a_season_survives_a_checkpoint():
    loaded = Profiles(DATA.info)
    loaded.load_state_dict(profiles_of(waves(12, 1)).state_dict())
    assert loaded.phase(torch.tensor([18.0])) == 1.5


def test_an_interpolation_builds_on_the_straight_line_between_readings():
    data = synthetic(task="interpolate", regular=False, series=40)
    model, (series, query, *_) = prepared("twoview", data).eval(), first_batch(data)
    model.network.skip.data[:] = torch.tensor([0.0, 1, 0, 0])[:, None]
    model.network.output.weight.data.zero_()
    found = model(series, query).mean.detach()
    for sample, channel in np.ndindex(6, 4):
        seen, asked = series.mask[sample, :, channel], query.valid[sample]
        known = series.times[sample, seen], series.values[sample, seen, channel]
        expected = np.interp(query.times[sample, asked], *known)
        np.testing.assert_allclose(found[sample, asked, channel], expected, atol=0.04)
