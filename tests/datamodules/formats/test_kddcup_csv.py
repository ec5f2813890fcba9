import numpy as np
import pytest
from numpy.testing import assert_array_equal

from datamodules.errors import InputError
from datamodules.formats.kddcup_csv import parse

TABLE = """stationId,utc_time,PM2.5,PM10,NO2,CO,O3,SO2
NA,2017-01-01 14:00:00,453.0,467.0,156.0,7.2,3.0,9.0
007,2017-01-01 16:00:00,,443.0,143.0,6.8,2.0,8.0
"""


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", ";"),
        TABLE.replace(",", " , "),
        TABLE.replace(",,", ",NaN,"),
        TABLE.replace("stationId", "STATIONID"),
        TABLE.replace("2017-01-01 14:00:00", "2017/1/1 14:00"),
        TABLE.replace("2017-01-01 14:00:00", "2017-01-01T22:00:00+08:00"),
        "\n" + TABLE.replace("\n007", "\n\n,,,,,,,\n007"),
        TABLE.replace("\n007", f"\n{TABLE.splitlines()[0]}\n007"),
    ],
)
def test_a_table_is_read_however_it_was_saved(text):
    station, hour, value = parse(text.encode(), "aq.csv", "PM2.5")
    assert station.tolist() == ["NA", "007"]
    assert_array_equal(hour, np.array(["2017-01-01T14", "2017-01-01T16"], "datetime64[h]"))
    assert_array_equal(value, [453, np.nan])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("CO", "C0", "line 1: expected one column CO"),
        ("6.8", "high", "line 3: CO is 'high'"),
        ("6.8", "inf", "line 3: CO is 'inf'"),
        ("16:00:00", "16:30:00", "line 3: utc_time"),
        ("2017-01-01 16", "01/02/2017 16", "line 3: utc_time"),
        ("\n007", "\n\n", "line 4: stationId"),
        ("6.8", "6,8", "line 3"),
        (".8,2.0,8.0\n", "", "line 3: .*truncated"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=rf"aq\.csv.*{message}"):
        parse(TABLE.replace(old, new).encode(), "aq.csv", "CO")
