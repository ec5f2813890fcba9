"""Calendars, spellings of times, and rounding."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules.errors import InputError
from datamodules.table.calendars import Calendar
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
from tests.support import table_of

HOURS, MONTHS = days(120, step="h"), days(120, "1960-01-01", "MS")
WEEKS, QUARTERS = days(120, "2019-01-07", "W-MON"), days(120, "1990-01-01", "QS")
FIELDS = {name: getattr(HOURS, name) for name in ("hour", "day", "month", "year")}
SPELLED = {
    "fields": (HOURS, FIELDS),
    "dotted": (HOURS, {"Date": HOURS.strftime("%Y/%m/%d"), "Time": HOURS.strftime("%H.%M.%S")}),
    "month names": (MONTHS, {"Year": MONTHS.year, "Month": MONTHS.month_name()}),
    "quarters": (QUARTERS, {"date": QUARTERS.to_period("Q")}),
    "quarters first": (QUARTERS, {"date": QUARTERS.to_period("Q").strftime("Q%q %Y")}),
    "iso weeks": (WEEKS, {"date": WEEKS.strftime("%G-W%V")}),
    "year and week": (WEEKS, {"year": WEEKS.strftime("%G"), "week": WEEKS.strftime("%V")}),
    "months over 1969": (MONTHS, {"date": MONTHS.strftime("%b-%y")}),
    "days over 1969": (MONTHS + pd.Timedelta("19D"), {"date": MONTHS.strftime("20/%m/%y")}),
}


@pytest.mark.parametrize(("times", "columns"), SPELLED.values(), ids=SPELLED)
def test_spellings(times, columns):
    data = as_text(pd.DataFrame({**columns, "y": noise(120)}))
    assert data.describe()["period"] == [str(times[0]), str(times[-1])]
    assert data.fingerprint == table_of(pd.DataFrame({"time": times, "y": noise(120)})).fingerprint


def test_a_format_can_be_given():
    frame = series(days(90).strftime("%d%b%Y"))
    with pytest.raises(InputError, match=r"data\.time_format"):
        as_text(frame).describe()
    assert as_text(frame, time_format="%d%b%Y").describe()["period"][1].startswith("2023-03-31")
    with pytest.raises(InputError, match="has no year"):
        as_text(series(days(90).strftime("%b-%d"))).describe()


def test_a_century_of_two_digit_years_is_refused():
    with pytest.raises(InputError, match="in full"):
        as_text(series(days(110, "1910-01-01", "YS").strftime("31/%m/%y"))).describe()


@given(st.sampled_from(["1111100", "1111001", "0101000"]), st.integers(-9000, 9000))
def test_working_days_count_as_pandas_does(rule, shift):
    start = pd.Timestamp("2000-01-01") + pd.Timedelta(days=shift)
    dates = pd.date_range(start, periods=12, freq=pd.offsets.CDay(weekmask=rule)).as_unit("us").asi8
    calendar = Calendar("working days", rule)
    counts = calendar.counts(dates)
    assert list(counts - counts[0]) == list(range(12)) and list(calendar.dates(counts)) == list(
        dates
    )


def test_a_holiday_is_missing_and_a_weekend_is_not():
    frame = series(days(200, step="B")).drop(index=[30, 90])
    data = table_of(frame, context="2w", horizon="3d")
    assert data.describe()["missing_by_channel"] == {"y": 0.01}
    assert (data.info.steps, data.info.horizon, data.info.season) == (10, 3, 5 * 24)
    assert table_of(frame, every="1d").describe()["missing_by_channel"]["y"] > 0.28


@pytest.mark.parametrize("at", [0, 60, 119])
def test_a_stray_reading_leaves_the_step(at):
    clean, off = series(HOURS), HOURS[at] + pd.Timedelta(minutes=-20 if at == 0 else 30)
    data = table_of(pd.concat([clean, series([off])]))
    assert data.describe()["sampling"] == "every 1h" and "between the usual steps" in notes(data)
    late = clean.assign(time=clean.time.mask(clean.index == at, HOURS[at] + pd.Timedelta("7min")))
    assert table_of(late).fingerprint == table_of(clean).fingerprint


def test_many_readings_between_the_steps_make_a_finer_grid_and_a_warning():
    data = table_of(series(HOURS.append(HOURS[::10] + pd.Timedelta("30min"))))
    assert data.describe()["sampling"] == "every 30min" and "median gap is 1h" in notes(data)


def test_series_with_days_of_their_own_are_advised_months():
    frame = pd.concat([series(MONTHS + pd.Timedelta(days=5 * n), id=n) for n in range(3)])
    assert "data.every=month" in notes(table_of(frame))
    assert table_of(frame, every="month").describe()["rows"] == len(frame)


@pytest.mark.parametrize("order", [1, -1])
def test_clock_times_pass_midnight(order):
    night = grid(id=range(10), time=days(48, "2024-01-01 22:00", "10min").strftime("%H:%M"))
    records = records_of(night[::order])
    np.testing.assert_allclose(records.values[:, 0], night.y, rtol=1e-6)
    np.testing.assert_allclose(records.times[:48], 22 + np.arange(48) / 6)
    with pytest.raises(InputError, match="seem to pass midnight"):
        records_of(night.sample(frac=1, random_state=0))


def test_clock_times_of_one_day_may_come_in_any_order():
    day = grid(id=range(10), time=days(48, step="30min").strftime("%H:%M"))
    records = records_of(day.sample(frac=1, random_state=0))
    np.testing.assert_allclose(records.times[:48], np.arange(48) / 2)


def test_jitter_is_rounded_on_request():
    exact = series(days(300, step="5min"))
    jittered = exact.assign(time=exact.time + pd.to_timedelta(4 * noise(300), "s"))
    assert not table_of(jittered).info.regular and "data.every=5min" in notes(table_of(jittered))
    assert table_of(jittered, every="5min").fingerprint == table_of(exact).fingerprint


@pytest.mark.parametrize("how", ["mean", "sum", "last"])
@pytest.mark.parametrize(("every", "rule"), [("1d", "D"), ("1w", "W-MON"), ("month", "MS")])
def test_resampling_is_as_pandas_does_it(every, rule, how):
    frame = series(days(4000, step="7h", tz="Europe/Berlin"))
    test = rows_of(table_of(frame, every=every, repeats=how), "test")
    expected = frame.resample(rule, on="time", closed="left", label="left").y.agg(how)
    expected = expected[:-1] if how == "sum" else expected  # the readings end within the last step
    assert list(test.time) == list(expected.index[-len(test) :])
    np.testing.assert_allclose(test.y, expected[-len(test) :], rtol=1e-5)


def test_resampling_hides_no_collision():
    with pytest.raises(InputError, match="differ in 'kind'"):
        table_of(grid(kind=list("ab"), time=HOURS), every="6h").describe()
