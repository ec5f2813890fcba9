"""Codes for missing, bounds, precision and scale."""

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from tests.datamodules.table.tables import (
    as_text,
    days,
    grid,
    noise,
    notes,
    records_of,
    rows_of,
    series,
)
from tests.support import make, quiet_trainer, table_of


def with_code(code, long=False):
    frame = series(days(200))
    frame.loc[[5, 50, 120], "y"] = code
    return frame.melt("time") if long else frame


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("code", [-9999, -200, -1, 999.9])
def test_a_code_is_named_and_can_be_declared(code, long):
    frame = with_code(code, long)
    assert f"data.missing_values={code}" in notes(as_text(frame))
    declared = as_text(frame, missing_values=f"{code},n.d.")
    assert declared.fingerprint == table_of(with_code(np.nan)).fingerprint
    assert "missing_values" not in notes(declared)


def test_a_fill_value_is_refused_with_the_option_that_mends_it():
    frame = with_code(9.969209968386869e36)
    with pytest.raises(InputError, match=r"data\.missing_values=9\.96921e\+36"):
        as_text(frame).describe()
    assert (
        as_text(frame, missing_values="9.96921e+36").describe()["missing_by_channel"]["y"] == 0.015
    )


def test_an_extreme_among_its_like_is_no_code():
    frame = series(days(200), up=np.linspace(0, 999, 200), sign=np.sign(noise(200)))
    assert "missing_values" not in notes(table_of(frame))


@pytest.mark.parametrize(
    ("censored", "values"), [("limit", [0.5, 9]), ("half", [0.25, 9]), ("missing", [])]
)
def test_bounds(censored, values):
    frame = pd.DataFrame({"time": range(3), "crp": ["1.5", "<0.5", "> 9"]})
    with pytest.raises(InputError, match=r"row 2: '<0.5'.*data\.censored"):
        records_of(frame)
    assert list(records_of(frame, censored=censored).values[:, 0]) == [1.5, *values]


def scored_raw(data):
    (scores,) = quiet_trainer().test(make("last-value", data.info), data, verbose=False)
    return scores["test_mse_raw"]


def test_a_large_counter_keeps_its_precision():
    frame = pd.DataFrame({"time": days(300), "wh": 123_456_000 + (np.arange(300) % 4).cumsum()})
    assert scored_raw(as_text(frame, horizon=1)) == pytest.approx(3.5, rel=1e-3)


def test_scaling_by_series():
    frame = grid(id=range(10), date=days(100))
    frame["y"] = 10.0**frame.id * (10 + frame.y)
    assert "data.scaling=series" in notes(table_of(frame))
    data = table_of(frame, scaling="series", horizon=1)
    test, before = rows_of(data, "test"), frame.groupby("id").head(70).groupby("id").y
    np.testing.assert_allclose(test.y, frame.groupby("id").tail(20).y, rtol=1e-6)
    expected = np.stack([before.mean(), before.std(ddof=0)], 1)
    np.testing.assert_allclose(data.splits.test.scaling[::20, :, 0], expected, rtol=1e-5)
    changes = frame.groupby("id").y.diff().groupby(frame.id).tail(20)
    assert scored_raw(data) == pytest.approx((changes**2).mean(), rel=1e-4)


def test_a_held_out_series_is_scaled_by_its_first_context_alone():
    frame = grid(id=range(10), hour=range(30))
    data = table_of(frame, scaling="series", split="id", context=8, horizon=30)
    firsts = frame[frame.hour < 8].groupby("id").y.mean()
    np.testing.assert_allclose(
        data.splits.test.scaling[:, 0, 0], firsts[data.splits.test.units], 1e-5
    )


def test_ranges_are_those_of_the_training_inputs():
    data = table_of(series(days(100)).assign(y=np.arange(100) / 4 - 3), horizon=1)
    assert data.ranges() == {"y": (-3, 14)}
