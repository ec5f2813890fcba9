"""A file as people save it gives what a clean one gives, or an error that names the cause."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from datamodules.errors import InputError
from datamodules.table import limits
from tests.datamodules.packing import zip_of
from tests.datamodules.table.tables import records_of

LONG = """id,time,variable,value
007,2024-01-31 08:00,Na,140.5
007,2024-01-31 08:00,fièvre,37.25
007,2024-02-01 13:30,Na,1234.5
7,2024-03-02 00:00,fièvre,-2
NA,2024-03-02 00:00,Na,3
"""
WIDE = """Patient ID,Na,Timestamp,fièvre
NA,3,2024-03-02T00:00,
7,n/a,2024-03-02T00:00,-2
007,1234.5,2024-02-01T13:30,NULL
007,140.5,2024-01-31T08:00,37.25
"""
TIMES = ["2024-03-02 00:00", "2024-03-02 00:00", "2024-01-31 08:00", "2024-02-01 13:30"]
GERMAN = LONG.replace(",", ";").replace(".", ",").replace("1234", "1.234")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def reader(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return records_of(path, **options)

    return reader


def frame():
    options = {"dtype": {"id": str}, "keep_default_na": False, "parse_dates": ["time"]}
    return pd.read_csv(io.StringIO(LONG), **options)


def dated(spelling):
    return frame().to_csv(index=False, date_format=spelling)


def column(name, *cells, separator=","):
    other = "time" if name == "y" else "y"
    rows = [(other, name), *((str(row), f'"{cell}"') for row, cell in enumerate(cells))]
    return "\n".join(map(separator.join, rows))


def assert_is_the_sample(records):
    assert (records.ids, records.channels) == (["NA", "7", "007"], ["fièvre", "Na"])
    assert records.lengths.tolist() == [1, 1, 2]
    assert_array_equal(records.times, np.array(TIMES, "M8[us]").astype(float))
    assert_array_equal(
        records.values, [[np.nan, 3], [-2, np.nan], [37.25, 140.5], [np.nan, 1234.5]]
    )


SAME = {
    "long": LONG,
    "wide": WIDE,
    "byte-order mark": LONG.encode("utf-8-sig"),
    "utf-16 with tabs": LONG.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": LONG.encode("utf-16-be"),
    "cp1252": LONG.encode("cp1252"),
    "split accent": LONG.replace("è", "e\u0300", 1),
    "old line ends": LONG.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "grouped digits": LONG.replace("1234.5", '"1,234.5"').replace("-2", "\u22122"),
    "title": "sep=,\nReport,,,\nDate,2024-05-01,,\n\n# Source: a, b, c, d, e\n" + LONG,
    "blank rows": LONG.replace("\n7,", "\n\n  \n,,,\n7,") + ",,,\n",
    "spaces": LONG.replace(",", " , ").replace(" Na ", ' "Na"'),
    "remarks": WIDE.replace("\n", ',"fine,\nthanks"\n').replace('"fine,\nthanks"', "note", 1),
    "row numbers": frame().to_csv(),
    "day first": dated("%d.%m.%Y %H:%M"),
    "month first": dated("%m/%d/%y %I:%M:%S %p"),
    "month names": dated("%a, %d %b %Y %H:%M"),
    "month names first": dated("%B %d, %Y %H:%M"),
    "compact": dated("%Y%m%d%H%M"),
    "date and time apart": dated("%Y-%m-%d|%H:%M").replace("|", ",").replace("time", "date,time"),
    "offsets": LONG.replace("13:30", "19:00+05:30").replace(":00,", ":00Z,"),
    "zone names": LONG.replace("13:30", "14:30 CET").replace(":00,", ":00 UTC,"),
    "gzip": gzip.compress(LONG.encode()),
    "bzip2": bz2.compress(LONG.encode()),
    "xz": lzma.compress(LONG.encode()),
    "zstd": pa.compress(LONG.encode(), "zstd", asbytes=True),
    "zip": zip_of({"0.csv": LONG}),
    "parquet": frame().astype({"variable": "category"}).to_parquet(),
    "parquet with an index": frame().set_index(["id", "time"]).to_parquet(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_every_way_of_saving_gives_the_same_records(read, content):
    assert_is_the_sample(read(content))


def test_a_frame_gives_the_same_records():
    assert_is_the_sample(records_of(frame().set_index("time")))
    mixed = frame().assign(value=[140.5, "37.25", 1234.5, -2, 3])
    assert_is_the_sample(records_of(mixed))


def test_columns_can_be_named(read):
    content = LONG.replace("id,time,variable,value", "who,when,what,how much")
    assert_is_the_sample(read(content, id="who", time="When", variable="what", value="how much"))


def test_the_forms_are_told_apart(read):
    assert read("date,sales\n2024-01-02,5\n").ids == [""]
    assert read("date,signal,value,T\n1,0.5,2,3\n").channels == ["signal", "T", "value"]
    assert read("name,time,x,y\na,1,2,3\n").channels == ["x", "y"]
    panel = read("unique_id,ds,y\nb,1,5\na,1,6\n")
    assert (panel.ids, panel.channels, panel.values.tolist()) == (["a", "b"], ["y"], [[6], [5]])


REFUSED = {
    r"line 4: 'high' in column 'value' is not a number": LONG.replace("1234.5", "high"),
    r"line 8: 'x' in column 'y'": 'Title\n\ntime,y,note\n1,2,"a\nb"\n\n,,\n2,x,\n',
    r"line 2: '12 kg' in column 'w'": "time,y,w\n1,2,12 kg\n2,3,13 kg\n",
    r"line 3: 'inf'": column("y", 1, "inf"),
    r"line 3: '1e39'.* too large": column("y", 1, "1e39"),
    r"line 3: '1,234'.*data.decimal": column("y", 7, "1,234"),
    r"line 3: '1.234'.*data.decimal": column("y", 7, "1.234", separator=";"),
    r"line 4: '2,5'.*no decimal point": column("y", 1.5, 3.5, "2,5"),
    r"line 2: '01/02/2024'.*date_order=dmy or data.date_order=mdy": column("time", "01/02/2024"),
    r"line 4: '01/13/2024'.*dmy": column("time", "13/01/2024", "14/01/2024", "01/13/2024"),
    r"line 2: '2023-02-29'": column("time", "2023-02-29", "2023-03-01"),
    r"line 2: .*time of day": column("time", "2023-02-20 25:00"),
    r"line 3: .*data.timezone": column("time", "2024-01-01 10:00Z", "2024-01-01 11:00"),
    r"line 3: .*data.encoding": LONG.replace("fièvre", "пульс").encode("cp1251"),
    r"line 2: 'Na'.* 'NA' elsewhere": LONG.replace(",Na,1234", ",NA,1234").replace("Na,3", "NA,3"),
    r"line 3: 'Total'.*totals": "id,time,y\na,1,2\nTotal,1,2\n",
    r"line 2: an empty cell in column 'time'": "time,y\n,kg\n1,2\n",
    r"line 3: 3 cells, where the header on line 1 has 2": "time,y\n1,2\n2,3,5\n",
    r"line 2: .*close its quote": 'time,y,note\n1,2,"open\n2,3,a\n3,4,b\n',
    r"'subject_id', 'stay_id' could be the id. Set data.id": "subject_id,stay_id,t,y\n1,1,1,1\n",
    r"Set data.time. The columns are 'a', 'b'": "a,b\n1,2\n",
    r"data.value": "time,variable,amount\n1,a,2\n",
    r"two columns are called 'y'": "time,y,y\n1,2,3\n",
    r"no rows below the header": "time,y\n,\n",
    r"is empty": "",
    r"truncated or damaged": gzip.compress(LONG.encode())[:-9],
    r"Parquet file is truncated": frame().to_parquet()[:-9],
    r"1.csv has 'Patient ID'": zip_of({"0.csv": LONG, "1.csv": WIDE}),
}


@pytest.mark.parametrize(("message", "content"), REFUSED.items(), ids=REFUSED)
def test_a_refusal_names_the_cause(read, message, content):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_named_option_settles_it(read):
    assert read(column("y", "1,234"), decimal="point").values.item() == 1234
    assert read(column("y", "1,250"), decimal="comma").values.item() == 1.25
    for order, date in {"dmy": "2024-02-01", "mdy": "2024-01-02"}.items():
        records = read(column("time", "01/02/2024"), date_order=order)
        assert records.clock.written(records.times)[0] == pd.Timestamp(date)
    assert read("time,пульс\n1,2".encode("cp1251"), encoding="cp1251").channels == ["пульс"]


def test_one_column_tells_another_the_decimal_mark(read):
    assert read("time\ta\tb\n1\t1.234\t2,5\n").values.tolist() == [[1234, 2.5]]
    assert read("time;a;b\n1;1.250;2.5\n").values.tolist() == [[1.25, 2.5]]


def test_local_times_cross_daylight_saving_evenly(read):
    hours = pd.date_range("2024-10-27", periods=6, freq="h", tz="Europe/Berlin")
    records = read(column("time", *hours.strftime("%Y-%m-%d %H:%M")), timezone="Europe/Berlin")
    assert list(records.clock.written(records.times)) == list(hours)
    with pytest.raises(InputError, match=r"line 2.*clocks went forward"):
        read(column("time", "2024-03-31 02:30"), timezone="Europe/Berlin")


def test_serial_dates_and_elapsed_times(read):
    records = read(column("time", 45322.333333333, 45323.5625))
    assert_array_equal(records.times, np.array(TIMES[2:], "M8[us]").astype(float))
    assert read(column("time", "00:15", "47:30")).times.tolist() == [0.25, 47.5]


def test_nothing_is_merged_or_left_out_silently(read):
    records = read("Title\nid,time,y,note\na,1,2,x\na,1,4,x\na,1,9,x\na,1,,x\nb,1,,x\n")
    assert records.values.tolist() == [[5]]
    told = " ".join(records.notes)
    for fact in ("Skipped 1 lines", "'note'", "Averaged 2 repeated", "1 series without any"):
        assert fact in told
    assert "2 rows of other variables" in read(LONG, channels=("na",)).notes[0]
    assert read(LONG).notes == ()


def test_a_label_is_taken_from_any_row(read):
    labels = read("id,t,y,o\na,1,1,\na,2,1,10.0\nb,1,1,2\nc,1,1,NA\nd,1,1,10\n", label="o").labels
    assert_array_equal(labels, [1, 0, np.nan, 1])
    assert read("id,t,y,o\na,1,1,None\nb,1,1,Mild\n", label="o").labels.tolist() == [1, 0]


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_CHANNELS", "MOST_VALUES"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="the limit is 1"):
        read(gzip.compress(LONG.encode()))


@given(
    st.lists(st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1)), min_size=1, unique=True),
    st.sampled_from(["%d/%m/%Y %H:%M:%S.%f", "%d-%b-%Y %I:%M:%S,%f %p", "%Y/%m/%d %H:%M:%S.%f"]),
)
def test_dates_round_trip(read, moments, spelling):
    records = read(column("time", *(m.strftime(spelling) for m in moments)), date_order="dmy")
    micros = [(m - datetime(1970, 1, 1)) / timedelta(microseconds=1) for m in sorted(moments)]
    assert records.times.tolist() == micros


@given(st.lists(st.floats(-1e9, 1e9), min_size=1), st.sampled_from([",.", ".,", " ,", "'."]))
def test_numbers_round_trip(read, numbers, marks):
    cells = (f"{number:,.2f}".translate(str.maketrans(",.", marks)) for number in numbers)
    expected = np.float32([f"{number:.2f}" for number in numbers])
    np.testing.assert_allclose(read(column("y", *cells)).values[:, 0], expected, rtol=1e-6)


def test_a_damaged_file_is_read_or_refused_and_never_crashes(read):
    rng, outcomes = np.random.default_rng(0), set()
    for content in (LONG, WIDE, GERMAN, dated("%d %b %Y %H:%M")) * 40:
        damaged = np.frombuffer(content.encode(), np.uint8).copy()
        damaged[rng.integers(len(damaged), size=2)] = rng.choice(list(b'\0\n",;.-: 9e\xff'), 2)
        try:
            outcomes.add(type(read(damaged.tobytes())).__name__)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"Records", "refused"}


def test_reading_needs_no_torch():
    code = "import sys, datamodules.table.infer.layout; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@given(
    st.lists(st.tuples(st.integers(0, 2), st.sampled_from([0, 1e-9, 2e-9, 5, 1e15])), min_size=1)
)
def test_rows_are_sorted_and_averaged_as_pandas_does(rows):
    table = pd.DataFrame(rows, columns=["id", "time"]).assign(y=np.arange(len(rows)) % 4)
    records, expected = records_of(table), table.groupby(["id", "time"]).y.mean()
    assert_array_equal(records.times, expected.index.get_level_values("time"))
    np.testing.assert_allclose(records.values[:, 0], expected, rtol=1e-6)
