import numpy as np
import pandas as pd
import pytest

from tests.support import first_batch, prepared, table_of


@pytest.fixture(scope="module")
def data():
    """Showers that say nothing of the next day, beside a random walk."""
    rng = np.random.default_rng(0)
    columns = {"showers": rng.exponential(size=1500), "walk": rng.normal(size=1500).cumsum()}
    return table_of(pd.DataFrame({"time": range(1500), **columns}), context=8, horizon=2)


def moved_by_an_extreme(data, **options):
    """How far each channel's forecast moves when its last readings rise by 50 deviations."""
    model, (series, query, *_) = prepared("xgboost", data, trees=30, **options), first_batch(data)
    extreme = series.values.clone()
    extreme[:, -3:] += 50
    moved = model(series._replace(values=extreme), query).mean - model(series, query).mean
    return moved.mean((0, 1)).tolist()


def test_an_extreme_reading_is_carried_forward_only_where_levels_persist(data):
    showers, walk = moved_by_an_extreme(data)
    assert abs(showers) < 3 and walk > 45


def test_the_whole_level_can_still_be_carried(data):
    assert min(moved_by_an_extreme(data, persistence="full")) > 45
