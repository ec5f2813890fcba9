import numpy as np
import pandas as pd
import pytest

import imtsbench
from datamodules.errors import InputError
from datamodules.ushcn.simulated import STATIONS, simulated_state


def dense(name="ushcn", **options):
    return imtsbench.load_data(name, protocol="dense", **options)


def origins(samples):
    return samples.targets.track.times[samples.targets.start]


def assert_targets_follow_each_other(data):
    train, val, test = map(origins, data.splits)
    assert train.max() + data.horizon <= val.min() and val.max() + data.horizon <= test.min()


def test_ushcn_tests_every_station_each_horizon_and_trains_from_any_day():
    data = dense(simulated=True)
    train, _, test = data.splits
    assert_targets_follow_each_other(data)
    assert set(np.diff(np.unique(origins(test)))) == {20}
    assert len(test) > 0.97 * STATIONS * len(set(test.units))
    assert len(set(origins(train) % 100)) == 100
    assert test.targets.covered().sum() == 20 * len(test)  # no day is scored twice


def test_its_windows_hold_their_stations_readings():
    data, panel = dense(simulated=True, scaling="none"), simulated_state("NY")
    for samples in data.splits:
        rows = np.array([0, len(samples) // 2, len(samples) - 1])
        stations, days = data.identify(samples, rows, np.full(3, 19))
        found = panel.values[
            np.searchsorted(panel.stations, stations), np.searchsorted(panel.days, days)
        ]
        np.testing.assert_array_equal(
            samples.batch(rows).target.values[:, 19], np.nan_to_num(found)
        )


def test_later_readings_have_no_part_in_training(monkeypatch):
    before, panel = dense(simulated=True, mask_outliers=True), simulated_state("NY")
    panel.values[:, panel.days.astype(int) >= origins(before.splits.val).min()] *= 100
    monkeypatch.setattr("datamodules.ushcn.forecast.simulated_state", lambda state: panel)
    after = dense(simulated=True, mask_outliers=True)
    assert after.info.scaler == before.info.scaler
    latest = np.argsort(origins(before.splits.train))[-50:]
    one, other = (data.splits.train.batch(latest).target.values for data in (before, after))
    assert one.equal(other)


def test_the_options_of_the_standard_protocol_still_apply():
    assert [len(part) for part in dense(simulated=True, windows=100).splits] == [70, 10, 20]
    last = origins(dense(simulated=True, last_year=1970).splits.test).max()
    assert pd.Timestamp(last, unit="D").year == 1970
    train, _, test = dense(simulated=True, split="random").splits
    assert not (train.inputs.covered() & test.targets.covered()).any()
    assert dense(simulated=True, windows=500, interpolate=0.2).info.task == "interpolate"
    with pytest.raises(InputError, match="nothing to predict"):
        dense(simulated=True, first_year=2000, context=340).info  # noqa: B018


def test_the_multi_rate_data_has_an_origin_every_ten_days():
    data = dense("ushcn-multirate", simulated=True, first_year=1951)
    assert_targets_follow_each_other(data)
    assert [set(np.diff(origins(part))) for part in data.splits] == [{1}, {10}, {10}]


@pytest.mark.parametrize(
    ("name", "unit", "last", "least"),
    [
        ("ushcn", "D", "2018", 25_000),
        ("ushcn-multirate", "D", "2018", 1000),
        ("kddcup", "h", "2018-03", 2000),
    ],
)
def test_the_real_records_are_used_to_their_end(real_data, name, unit, last, least):
    data = dense(name, data_dir=real_data(name.partition("-")[0]))
    assert_targets_follow_each_other(data)
    assert str(pd.Timestamp(origins(data.splits.test).max(), unit=unit)).startswith(last)
    assert len(data.splits.test) > least and len(set(data.splits.val.units)) > 100
