import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from numpy.testing import assert_equal

from datamodules.errors import InputError
from datamodules.formats import arff, cases, ts

HEADER = "# a comment: \ufffd\n@problemName x\n@dimensions 2\n@classLabel true up Down\n@data\n"
STAMPED = HEADER.replace("@problemName x", "@timeStamps true")
ARFF = """% a comment
@RELATION x
@attribute input relational
@attribute t0 numeric
@end input
@attribute 'the class' {up, 'far, down'}
@data
"""


def parsed(text, reader=ts):
    """Each case's times and values [D, T], and the cases."""
    found = reader.parse(text.encode(), "x")
    track, cuts = found.series.track, found.series.start[1:]
    return np.split(track.times, cuts), [v.T for v in np.split(track.values, cuts)], found


VALUES = st.none() | st.floats(width=32, allow_nan=False, allow_infinity=False)
CHANNEL = st.lists(VALUES, max_size=5)


@given(st.lists(st.tuples(CHANNEL, CHANNEL), min_size=1, max_size=4), st.sampled_from([",", " , "]))
def test_any_lengths_and_gaps_round_trip(written, comma):
    def line(case):
        return ":".join(comma.join("?" if v is None else repr(v) for v in c) for c in case)

    _, values, _ = parsed(HEADER + "\n".join(line(case) + ":up" for case in written))
    for case, found in zip(written, values, strict=True):
        steps = max(map(len, case))
        assert_equal(found, np.array([c + [None] * (steps - len(c)) for c in case], np.float32))


def test_the_header_may_be_in_any_case_and_labels_keep_its_spelling():
    text = "@PROBLEMNAME x\n@Univariate TRUE\n@CLASSLABEL True up Down\n@DATA\n1e-2,NaN: down\n3:up"
    _, values, found = parsed(text)
    assert_equal(values, [np.float32([[0.01, nan]]), [[3]]])
    assert (found.labels.tolist(), found.classes) == (["Down", "up"], ("up", "Down"))


def test_a_regression_target_is_a_number():
    _, _, found = parsed("@targetLabel true\n@data\n1,2:-0.5\n3,4:1e3\n")
    assert (found.labels.tolist(), found.classes) == ([-0.5, 1000], ())


@pytest.mark.parametrize(
    "stamps",
    [("10", "11.5", "34"), ("2020-01-31 08:00:00", "2020-01-31T09:30", "2020-02-01 08:00:00")],
)
def test_time_stamps_give_each_case_the_union_of_its_times(stamps):
    lines = "({0},1), ({2},?):({2},5),({1},4):up\n:({1},7):Down\n".format(*stamps)
    times, values, found = parsed(STAMPED + lines)
    assert_equal(times, [[0, 1.5, 24], [0]])
    assert_equal(values, [[[1, nan, nan], [nan, 4, 5]], [[nan], [7]]])
    assert not found.regular


def test_relational_and_flat_arff():
    _, values, found = parsed(ARFF + "'1,2\\n3,?',up\n\"5,6\\n7,8\", 'far, down'\n", arff)
    assert_equal(values, [[[1, 2], [3, nan]], [[5, 6], [7, 8]]])
    assert found.labels.tolist() == list(found.classes) == ["up", "far, down"]
    flat = "@attribute a numeric\n@attribute b numeric\n@attribute y numeric\n@data\n1,2,0.5\n"
    _, values, found = parsed(flat, arff)
    assert (values[0].tolist(), found.labels.tolist()) == ([[1, 2]], [0.5])


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (ts, HEADER + "1:2:up\n\n1:2,x:up", "line 8, channel 2: 'x' is not a finite number"),
        (ts, HEADER + "1,,2:2:up", "line 6, channel 1: '' is not"),
        (ts, HEADER + "1 2:2:up", "line 6, channel 1: '1 2' is not"),
        (ts, HEADER + "1:1e99:up", "line 6, channel 2: '1e99' is not"),
        (ts, HEADER + "1:2:up\n1:2,3", "line 7: expected 2 channels and a label"),
        (ts, HEADER + "1:2:up\n1:2:left", "line 7: the label 'left' is not in the header"),
        (ts, "@equalLength true\n" + HEADER + "1,2:3,4:up\n1,2:3:up", "line 8, channel 2: 1 val"),
        (ts, HEADER.replace(" 2", " two") + "1:2:up", "line 3: expected a whole number"),
        (ts, HEADER.replace("true", "false") + "1:2", "line 5: the cases have nothing to predict"),
        (ts, HEADER.replace("@data", "1:2:up"), "line 5: expected a header"),
        (ts, HEADER, "line 5: no case follows"),
        (ts, "@targetLabel true\n@data\n1,2:nan", "line 3: the label 'nan' is not a number"),
        (ts, STAMPED + "(0,1):(0,1),2:up", "line 6, channel 2: expected (time,value) pairs"),
        (ts, STAMPED + "(0,1):(0,1):up\n(0,x):(0,1):up", "line 7, channel 1: 'x' is not"),
        (ts, STAMPED + "(0,1):(noon,1):up", "line 6, channel 2: 'noon' is no time"),
        (arff, ARFF + "'1,2\\n3,4',up\n'1,2\\n3", "line 9: expected the channels in quotes"),
        (arff, ARFF + "'1,2\\n3,4',left", "line 8: the label 'left' is not in the header"),
    ],
)
def test_a_fault_names_its_line(reader, text, message, monkeypatch):
    monkeypatch.setattr(cases, "CHUNK_BYTES", 3)  # the line must be right in a later chunk too
    with pytest.raises(InputError, match=re.escape(f"x, {message}")):
        parsed(text, reader)


def test_aeon_reads_the_same_from_its_own_file(tmp_path):
    datasets = pytest.importorskip("aeon.datasets")
    rng = np.random.default_rng(0)
    written = [rng.normal(size=(3, steps)) for steps in (4, 9, 6)]
    written[1][2, 3] = nan
    datasets.save_to_ts_file(
        written, np.array([*"aba"]), label_type="classification", path=tmp_path
    )
    (path,) = tmp_path.iterdir()
    theirs, labels = datasets.load_from_ts_file(str(path))
    _, values, found = parsed(path.read_text())
    assert_equal(values, [case.astype(np.float32) for case in theirs])
    assert found.labels.tolist() == labels.tolist()
