import numpy as np
import pytest
from numpy.testing import assert_allclose

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.samples import Track
from datamodules.windowing import cycles, sliding
from tests.support import make

statsmodels = pytest.importorskip("statsmodels.tsa.vector_ar.var_model")

LAG_1, LAG_2 = np.array([[0.2, 0.3], [-0.2, 0.1]]), np.array([[-0.7, 0.0], [0.1, 0.6]])


def process(rows):
    values = np.random.default_rng(0).normal(0.5, 1.0, (rows, 2))
    for t in range(2, rows):
        values[t] += LAG_1 @ values[t - 1] + LAG_2 @ values[t - 2]
    return values.astype(np.float32).astype(np.float64)


def fitted(values, context, calendar=None, **options):
    """A model fitted on the windows of one series, and their first batch."""
    track = Track(np.arange(len(values)), values, calendar)
    batches = Loader(sliding(track, 0, len(values), context, 5, context), 64)
    info = DataInfo(task="forecast", channels=("a", "b"), regular=True, steps=context)
    info = info.model_copy(update={"calendar": 0 if calendar is None else calendar.shape[1]})
    model = make("var", info, **options)
    model.prepare(batches, batches)
    return model, next(iter(batches))


@pytest.mark.parametrize("order", [1, 3])
def test_on_one_complete_series_it_is_statsmodels_var(order):
    values = process(205)
    model, batch = fitted(values, 200, order=order)
    expected = statsmodels.VAR(values[:200]).fit(order)
    assert_allclose(model.fitted["weights"], expected.params, atol=1e-9)
    forecast = expected.forecast(values[:200], 5)
    assert_allclose(model(batch.series, batch.query).mean[0], forecast, atol=1e-5)


def test_with_a_calendar_it_is_statsmodels_var_with_exogenous_variables():
    values, calendar = process(205), cycles(np.arange(205) / 7)
    model, batch = fitted(values, 200, calendar, order=2)
    expected = statsmodels.VAR(values[:200], calendar[:200]).fit(2)
    assert_allclose(model.fitted["weights"], expected.params, atol=1e-9)
    forecast = expected.forecast(values[:200], 5, calendar[200:])
    assert_allclose(model(batch.series, batch.query).mean[0], forecast, atol=1e-5)


def test_pooled_windows_recover_the_process_and_validation_rejects_one_lag():
    weights = fitted(process(8000), 4)[0].fitted["weights"]
    assert_allclose(weights[1:], np.vstack([LAG_1.T, LAG_2.T]), atol=0.05)


def test_a_missing_value_is_no_target_and_a_missing_lag_is_the_last_reading():
    values = process(15)
    values[:, 1], values[4, 0] = np.nan, np.nan
    weights = fitted(values, 10, order=1)[0].fitted["weights"]
    lagged, targets = values[[0, 1, 2, 3, 5, 6, 7, 8], 0], values[[1, 2, 3, 5, 6, 7, 8, 9], 0]
    slope, intercept = np.polyfit(lagged, targets, 1)
    assert_allclose(weights, [[intercept, 0], [slope, 0], [0, 0]], atol=1e-9)


def test_an_order_beyond_the_context_is_refused():
    with pytest.raises(InputError, match=r"model\.order=10"):
        fitted(process(15), 10, order=10)
