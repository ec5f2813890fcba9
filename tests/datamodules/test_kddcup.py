import gzip
import zipfile
from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from datamodules.errors import DataMissingError, InputError
from datamodules.kddcup.forecast import KDDCup
from datamodules.kddcup.monash import GAPS_FILLED, WITH_GAPS, read_monash
from tests.support import make, quiet_trainer

HEADER = "stationId,utc_time,PM2.5,PM10,NO2,CO,O3,SO2\n"
TSF_HEADER = """@attribute series_name string
@attribute city string
@attribute station string
@attribute air_quality_measurement string
@attribute start_timestamp date
@frequency hourly
@data
"""
HOURS = np.arange("2017-01-01", "2017-01-31", dtype="datetime64[h]")
VALUES = np.random.default_rng(0).integers(1, 300, (len(HOURS), 2)).astype(float)
VALUES[:14], VALUES[100:110, 0], VALUES[200] = np.nan, np.nan, np.nan


def table(rows):
    """The competition's layout. PM10 is twice PM2.5, and an hour with no reading has no row."""
    return HEADER + "".join(
        f"{station},{str(HOURS[row]).replace('T', ' ')}:00:00,{value},{2 * value},,,,\n"
        for station, column in (("west_aq", 1), ("east_aq", 0))
        for row in rows
        if not np.isnan(value := VALUES[row, column])
    )


def monash(values):
    def line(name, series):
        return f"T:{name}:2017-01-01 14-00-00:{','.join(map(str, series[14:]))}\n"

    east, west = line("Beijing:east_aq:PM2.5", values[:, 0]), values[:, 1]
    others = line("Beijing:east_aq:CO", west) + "T:London:BL0:PM2.5:2017-01-01 00-00-01:7,8\n"
    return TSF_HEADER + (line("Beijing:west_aq:PM2.5", west) + east + others).replace("nan", "?")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "kddcup").mkdir()
    return tmp_path / "kddcup"


@pytest.fixture
def tables(folder):
    """Two files that overlap, the first of which repeats rows."""
    (folder / "beijing_17_18_aq.csv").write_text(table([*range(400), 50, 50]))
    second = gzip.compress(table(range(390, len(HOURS))).encode())
    (folder / "beijing_201802_201803_aq.csv.gz").write_bytes(second)
    (folder / "Beijing_AirQuality_Stations.csv").write_text("Station_ID,longitude\n")
    return folder


def january(folder, **options):
    return KDDCup(**{"data_dir": folder.parent, "last_day": date(2017, 1, 30)} | options)


def raw(data):
    return data.load().splits.train.inputs.track.values


def test_tables_are_merged_onto_the_hours_of_the_calendar(tables):
    assert_array_equal(raw(january(tables)), VALUES)
    assert_array_equal(raw(january(tables, pollutant="PM10")), 2 * VALUES)
    assert_array_equal(raw(january(tables, first_day=date(2017, 1, 3))), VALUES[48:])
    assert (january(tables).info.channels, january(tables).info.notes) == (
        ("east_aq", "west_aq"),
        (),
    )


def test_repeats_that_disagree_are_noted_and_an_empty_repeat_is_not(tables):
    rows = f"east_aq,2017-01-02 00:00,{VALUES[24, 0] + 10},,,,,\nwest_aq,2017-01-02 00:00,,,,,,\n"
    (tables / "beijing_more_aq.csv").write_text(HEADER + rows)
    assert_array_equal(raw(january(tables))[24], VALUES[24] + [5, 0])
    assert "in 1 station-hours" in january(tables).info.notes[0]


def test_monashs_file_poses_the_same_problem_and_the_one_with_gaps_is_preferred(tables, caplog):
    (tables / "filled.tsf").write_text(monash(np.nan_to_num(VALUES)))
    with zipfile.ZipFile(tables / WITH_GAPS.name, "w") as archive:
        archive.writestr("data.tsf", monash(VALUES))
    assert january(tables, source="tsf").fingerprint == january(tables).fingerprint
    assert "gap-filled" not in caplog.text


def test_the_gap_filled_file_is_warned_about_also_when_cached(folder, caplog):
    (folder / "filled.tsf").write_text(monash(np.nan_to_num(VALUES)))
    assert january(folder).info.notes == (GAPS_FILLED,)
    caplog.clear()
    whole = read_monash(folder / "filled.tsf")
    assert "gap-filled" in caplog.text
    assert_array_equal(whole.values[:3, whole.city == "London"], [[7], [8], [np.nan]])


@pytest.mark.parametrize("interpolate", [0.0, 0.1])
def test_splits_follow_in_time_and_score_each_hour_once(tables, interpolate):
    train, val, test = (
        np.concatenate(list(map(np.arange, spans.start, spans.start + spans.length)))
        for spans in (part.targets for part in january(tables, interpolate=interpolate).splits)
    )
    assert train.max() < 504 <= val.min() and val.max() < 576 <= test.min()
    assert len(set(val)) == len(val) and len(set(test)) == len(test)


def test_the_random_split_has_the_sizes_of_the_papers_code_and_says_so(tables):
    splits, _, overlap = KDDCup(data_dir=tables.parent, split="random").load()
    assert list(map(len, splits)) in ([106, 15, 122], [106, 16, 121])
    assert "Random split" in overlap


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pollutant": "O3"}, "no O3 reading.*none at all"),
        ({"first_day": date(2018, 1, 1)}, "from 2017-01-01 to 2017-01-30"),
        ({"last_day": date(2017, 1, 2)}, "too short"),
    ],
)
def test_options_that_leave_no_data_are_explained(tables, options, message):
    with pytest.raises(InputError, match=message):
        january(tables, **options).load()


@pytest.mark.parametrize(("source", "message"), [("auto", "zenodo"), ("csv", "needs a login")])
def test_absent_files_are_explained(folder, source, message):
    with pytest.raises(DataMissingError, match=message):
        january(folder, source=source).load()


def test_another_of_monashs_data_sets_is_refused(folder):
    (folder / "m4.tsf").write_text("@attribute series_name string\n@data\nT1:1,2\n")
    with pytest.raises(InputError, match=r"m4\.tsf is not Monash's KDD Cup"):
        january(folder).load()


def test_the_real_year_has_the_independent_count_mean_and_persistence_error(real_data):
    # The independent figures are for 2017 in Beijing's time, which ends at 16:00 UTC.
    data = KDDCup(data_dir=real_data("kddcup"))
    values = raw(data)[:-8]
    assert values.shape[1] == 35 and np.isfinite(values).sum() == 260_158
    assert np.nanmean(values, dtype=float) == pytest.approx(60.77, abs=0.005)
    model = make("last-value", data.info)
    quiet_trainer().test(model, data, verbose=False)
    assert model.scores["rmse"] == pytest.approx(0.484, abs=0.001)
