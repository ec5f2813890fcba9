import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules.mimic3.events import Events
from datamodules.mimic3.grid import as_onehot, as_scores, on_grid
from datamodules.mimic3.variables import ITEMS, NAMES, EventRows, clean

nan = np.nan


def cleaned(*rows):
    item, text, unit = zip(*rows, strict=True)
    return clean(EventRows(np.array(item), pa.array(text), pa.array(unit)))


def grid_of(rows, *readings):
    """From readings of (stay, hour, item, text)."""
    stay, hour, item, text = zip(*readings, strict=True)
    code, value = cleaned(*zip(item, text, [""] * len(item), strict=True))
    events = Events(np.array(stay), np.array(hour) * 3600, code, value.astype(np.float32))
    return on_grid(events.take(~np.isnan(value)), np.array(rows), len(NAMES))


@pytest.mark.parametrize(
    ("item", "text", "unit", "name", "expected"),
    [
        (678, "98.6", "Deg. F", "Temperature", 37),
        (223762, "104", "?C", "Temperature", 40),
        (223761, "36.5", "?F", "Temperature", 36.5),
        (226531, "200", "", "Weight", 90.7184),
        (3582, "8", "", "Weight", 0.226796),
        (763, "100", "LBS", "Weight", 45.3592),
        (763, "80.5", "kg", "Weight", 80.5),
        (226707, "70", "Inch", "Height", 178),
        (1394, "61", "", "Height", 155),
        (226730, "170.5", "cm", "Height", 170.5),
        (223835, "50", "", "Fraction inspired oxygen", 0.5),
        (223835, ".4", "", "Fraction inspired oxygen", 0.4),
        (223835, "1", "", "Fraction inspired oxygen", 1),
        (189, "40", "torr", "Fraction inspired oxygen", 40),
        (646, "0.97", "%", "Oxygen saturation", 97),
        (646, "97", "%", "Oxygen saturation", 97),
        (51, "120/80", "mmHg", "Systolic blood pressure", 120),
        (8368, "120 / 80", "mmHg", "Diastolic blood pressure", 80),
        (8368, "64", "mmHg", "Diastolic blood pressure", 64),
        (220052, "-8", "mmHg", "Mean blood pressure", -8),
        (211, "+1.2e2", "BPM", "Heart rate", 120),
        (211, "nan", "BPM", "Heart rate", nan),
        (211, "", "BPM", "Heart rate", nan),
        (50809, "GREATER THAN 500", "mg/dL", "Glucose", nan),
        (50931, "-5", "mg/dL", "Glucose", nan),
        (780, ".", "", "pH", nan),
        (780, "7.", "", "pH", 7),
        (3348, "Brisk", "", "Capillary refill rate", 0),
        (115, "Normal <3 secs", "", "Capillary refill rate", 0),
        (115, "Abnormal >3 secs", "", "Capillary refill rate", 1),
        (3348, "Delayed", "", "Capillary refill rate", 1),
        (115, "Other/Remarks", "", "Capillary refill rate", nan),
        (198, "15.0", "points", "Glasgow coma scale total", 15),
        (198, "16", "points", "Glasgow coma scale total", nan),
        (184, "Open", "", "Glasgow coma scale eye opening", nan),
    ],
)
def test_units_and_text(item, text, unit, name, expected):
    position, value = cleaned((211, "70", "BPM"), (item, text, unit))
    assert NAMES[position[1]] == name
    assert value == pytest.approx([70, expected], nan_ok=True)


def test_each_of_the_114_items_feeds_one_variable():
    assert len(ITEMS) == len(set(ITEMS)) == 114 and len(NAMES) == 17


def test_both_systems_wordings_give_one_score_and_none_is_a_value():
    texts = ["None", "To Pain", "2 To pain", "Spontaneously"]
    grid = grid_of([4], *((0, hour, 220739, text) for hour, text in enumerate(texts, 1)))
    assert as_scores(grid).values[:, 3].tolist() == [0, 2, 2, 4]


def test_the_76_columns():
    readings = (0, 2, 211, "70"), (0, 3, 220739, "None"), (1, 2, 198, "3")
    encoded = as_onehot(grid_of([3, 2], *readings))
    column = dict(zip(encoded.channels, encoded.values.T.tolist(), strict=True))
    assert len(column) == 76 and len(encoded.indicators) == 47 + 17
    # Normal until the first reading, then carried forward, but never into the next stay.
    assert column["Heart rate"] == [86, 70, 70, 86, 86]
    assert column["Heart rate measured"] == [0, 1, 0, 0, 0]
    assert column["Glasgow coma scale eye opening=4 Spontaneously"] == [1, 1, 0, 1, 1]
    assert column["Glasgow coma scale eye opening=None"] == [0, 0, 1, 0, 0]
    assert column["Glasgow coma scale total=15"] == [1, 1, 1, 1, 0]
    assert column["Glasgow coma scale total=3"] == [0, 0, 0, 0, 1]
    assert [len(group) - 1 for group in encoded.groups] == [2, 1, 1, 8, 12, 13, 12] + [1] * 10
    assert encoded.groups[0] == (0, 1, 59) and encoded.groups[-1] == (58, 75)
    assert sorted(sum(encoded.groups, ())) == list(range(76))
    assert (encoded.values[:, [i for i in encoded.indicators if i < 59]].sum(1) == 5).all()


READING = st.tuples(st.integers(0, 1), st.integers(0, 26), st.integers(0, 1), st.integers(-3, 3))


@given(st.lists(READING, min_size=1, max_size=40), st.sampled_from([1, 4]), st.booleans())
def test_the_grid_equals_a_loop_over_periods(readings, rate, total):
    stay, halves, code, value = map(np.array, zip(*readings, strict=True))
    events = Events(stay, halves * 1800, code, value.astype(np.float32))
    expected = np.full((2, 12, 2), nan)
    for s, row, c in np.ndindex(expected.shape):
        begin = 2 * (row + 1 - rate) or -1
        found = [(t, v) for a, t, b, v in readings if (a, b) == (s, c) and begin < t <= 2 * row + 2]
        if found and (row + 1) % rate == 0:
            expected[s, row, c] = sum(v for _, v in found) if total else max(found)[1]
    grid = on_grid(events, np.array([12, 12]), 2, rate, total)
    np.testing.assert_array_equal(grid.track.values, expected.reshape(24, 2))
