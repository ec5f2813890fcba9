"""How a table becomes samples."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules import loader
from datamodules.errors import InputError
from datamodules.samples import Spans, Track
from datamodules.table.source import Table
from tests.support import VISITS, table_of


def panel(series=20, rows=40, irregular=False, seed=0):
    """`hour` tells each row's time, and `owner` its series, after any cutting."""
    rng = np.random.default_rng(seed)
    gaps = rng.integers(1, 30, (series, rows)) / 4 if irregular else np.ones((series, rows))
    hours, owner = gaps.cumsum(1).ravel(), np.repeat(np.arange(series), rows)
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h")
    return pd.DataFrame({"id": owner, "time": times, "hour": hours, "owner": owner})


def table(frame, split="id", **options):
    return table_of(frame, scaling="none", split=split, **options)


def rows_of(spans):
    return [spans.track.values[a : a + n] for a, n in zip(spans.start, spans.length, strict=True)]


def test_the_example_serves_both_tasks():
    forecast = Table(path=VISITS, context=24, horizon=12)
    assert forecast.info.channels == ("heart_rate", "lactate", "systolic", "temperature")
    assert (forecast.info.steps, forecast.info.horizon) == (24, 12)
    assert forecast.describe()["sampling"].startswith("irregular")
    labelled = Table(path=VISITS, label="outcome")
    assert (labelled.info.outputs, labelled.info.headline) == (("home", "readmitted"), "auroc")
    assert [len(part) for part in labelled.splits] == [84, 12, 24]


def test_form_and_order_leave_the_fingerprint_alone():
    wide = panel(irregular=True)
    long = wide.melt(["id", "time"]).sample(frac=1, random_state=0)
    assert table(long).fingerprint == table(wide.iloc[::-1, ::-1]).fingerprint
    assert table(long).fingerprint != table(wide[1:]).fingerprint


def test_a_split_by_id():
    owners = [{rows[0, 1] for rows in rows_of(part.inputs)} for part in table(panel()).splits]
    assert [len(each) for each in owners] == [14, 2, 4] and len(set.union(*owners)) == 20


def test_a_few_series_split_by_date():
    splits = table(panel(3, 200, irregular=True), "auto").splits
    train, val, test = (np.concatenate(rows_of(part.targets))[:, 0] for part in splits)
    assert train.max() < val.min() and val.max() < test.min()
    assert len(val) + len(test) == pytest.approx(180, abs=3)


@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 9))
def test_each_later_row_is_a_test_target_once(context, horizon, seed):
    test = table(panel(10, 20, True, seed), context=context, horizon=horizon).splits.test
    targets = np.concatenate(rows_of(test.targets))
    assert len(np.unique(targets, axis=0)) == len(targets) == 2 * (20 - context)
    assert (test.inputs.length == context).all() and test.targets.length.max() <= horizon


def test_durations_on_irregular_times():
    frame = panel(irregular=True)
    train = table(frame, context="1.5d", horizon="360min").splits.train
    for seen, asked in zip(rows_of(train.inputs), rows_of(train.targets), strict=True):
        now, hours = seen[-1, 0], frame.hour[frame.id == seen[0, 1]]
        assert list(seen[:, 0]) == list(hours[(hours > now - 36) & (hours <= now)])
        assert list(asked[:, 0]) == list(hours[(hours > now) & (hours <= now + 6)])


def test_absent_rows_of_a_grid_are_missing_steps():
    holed = panel(1, 200).drop(index=[5, 6, 50])
    data = table(holed, "auto", context="1d", horizon=6)
    assert data.info.regular and (data.info.steps, data.info.season) == (24, 24)
    assert np.isnan(rows_of(data.splits.train.inputs)[0][:, 0]).nonzero()[0].tolist() == [5, 6]
    assert data.fingerprint == table(holed, "auto", context=24, horizon="6h").fingerprint


@pytest.mark.parametrize("frequency", ["MS", "ME"])
def test_months_are_a_grid(frequency):
    months = pd.date_range("2010-01-01", periods=120, freq=frequency)
    data = table(pd.DataFrame({"y": np.arange(120.0)}, index=months), "auto")
    assert data.info.regular and (data.info.time_step, data.info.season) == (1, 12)
    assert data.describe()["period"] == [str(months[0]), str(months[-1])]


def test_numeric_times_take_durations_once_they_have_a_unit():
    frame = panel().assign(time=lambda rows: rows.hour * 60)
    assert table(frame, context="3h", time_unit="min").info.steps == 3
    assert table(frame.rename(columns={"time": "Time (min)"}), context="3h").info.steps == 3
    with pytest.raises(InputError, match=r"data\.time_unit"):
        table(frame, context="3h").describe()


def test_labels_follow_their_series_and_are_no_channel():
    frame = panel(30).assign(outcome=lambda rows: rows.id % 3)
    data = table(frame, label="outcome", context="5h")
    assert data.info.channels == ("hour", "owner") and data.info.steps == 5
    for batch in data.batches("test"):
        assert (batch.series.values[:, 0, 1] % 3 == batch.target.values[:, 0, 0]).all()
    assert table(frame.assign(outcome=frame.id / 7), label="outcome").info.task == "regress"


def test_interpolation_scores_no_value_twice():
    test = table(panel(), interpolate=0.5, context=16).splits.test
    assert test.targets.observed().sum() == 4 * 40


def test_short_series_are_counted():
    data = table(panel().iloc[:-35], context=10)
    assert "Left out 1 series that are no longer" in " ".join(data.describe()["warnings"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"context": 40}, "no window with data.context=40"),
        ({"context": "soon"}, "data.context=soon"),
        ({"horizon": 0}, "data.horizon=0"),
        ({"horizon": "10min"}, "less than a step, 1h"),
        ({"label": "result"}, "data.label=result is no column"),
        ({"channels": "hour,pulse"}, "has no 'pulse'"),
        ({"timezone": "Mars"}, "data.timezone=Mars"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        table(panel(), **options).describe()


def test_one_very_long_series_pads_no_others(monkeypatch):
    frame = pd.concat([panel(100, 10), panel(1, 50_000).assign(id=100)])
    data = table(frame.assign(outcome=frame.id % 2), label="outcome")
    for part in data.splits:
        served = loader.Loader(part, 64, shuffle=lambda: (0,))
        batches = list(served)
        assert len(batches) == len(served)
        assert sorted(row for batch in batches for row in batch.rows) == list(range(len(part)))
        assert sum(batch.series.times.numel() for batch in batches) == part.inputs.length.sum()
    monkeypatch.setattr(loader, "MOST_PADDED", 1000)
    with pytest.raises(InputError, match=r"data\.batch_size"):
        table(panel(), context=20).describe()


@given(st.lists(st.tuples(st.integers(0, 10), st.integers(0, 5))))
def test_covered_rows(pairs):
    start, length = np.array(pairs, int).reshape(-1, 2).T
    covered = Spans(Track(np.zeros(15), np.zeros((15, 1))), start, length).covered()
    assert covered.tolist() == [any(a <= row < a + n for a, n in pairs) for row in range(15)]
