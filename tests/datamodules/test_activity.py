import numpy as np
import pytest
from numpy.testing import assert_allclose

from datamodules.activity import Activity
from datamodules.errors import InputError
from datamodules.formats.activity import TAGS

FIRST_TICK = 633_790_226_051_280_329
ROWS = 110
ACTIVITIES = ("walking", "lying down", "standing up from sitting on the ground")


def write(root, people="ABCDE", runs=2, change=lambda lines: lines):
    """A reading every 30 ms, from each tag in turn: x is the person, y the row."""
    lines = [
        f"{person}{run + 1:02d},{list(TAGS)[row % 4]},{FIRST_TICK + 300_007 * row},"
        f"27.05.2009 12:03:25:128,{ord(person)},{row},1,{ACTIVITIES[row % 3]}"
        for person in people
        for run in range(runs)
        for row in range(ROWS)
    ]
    (root / "activity").mkdir()
    (root / "activity" / "ConfLongDemo_JSI.txt").write_text("\n".join(change(lines)))
    return root


def whole(part):
    return part.batch(np.arange(len(part)))


def people_in(part):
    series = whole(part).series
    return set(series.values[..., ::3][series.mask[..., ::3]].tolist())


def test_people_are_held_out_whole_and_each_test_row_is_scored_once(tmp_path):
    splits, _, overlap = Activity(data_dir=write(tmp_path)).load()
    people = [people_in(part) for part in splits]
    assert [len(each) for each in people] == [3, 1, 1] and len(set().union(*people)) == 5
    series, _, target, *_ = whole(splits.test)
    rows = series.values[..., 1::3].sum(-1)[series.valid]
    assert rows.tolist() == [*range(ROWS)] * 2 and overlap is None
    assert target.values[target.mask].tolist() == [(0, 2, 4)[int(row) % 3] for row in rows]
    assert_allclose(series.times[1], 0.03 * np.arange(50), atol=1e-6)


def test_readings_in_one_bin_are_averaged_and_take_the_latest_label(tmp_path):
    def with_a_repeat(lines):
        return [f"A01,{next(iter(TAGS))},{FIRST_TICK + 40_000},date,65,3,2,falling", *lines]

    data = Activity(data_dir=write(tmp_path, "A", 1, with_a_repeat), split="overlapping")
    train = data.load().splits.train
    assert train.inputs.track.values[0, :3].tolist() == [65, 1.5, 1.5]
    assert train.targets.track.values[:2, 0].tolist() == [1, 2]


def test_the_overlapping_split_has_the_papers_windows_and_is_labelled(tmp_path):
    data = Activity(data_dir=write(tmp_path), split="overlapping")
    starts = sorted(start for part in data.splits for start in part.inputs.start)
    assert starts == [ROWS * recording + row for recording in range(10) for row in (0, 25, 50)]
    assert "share rows" in data.info.notes[-1]


def test_one_person_is_split_by_recording_and_says_so(tmp_path):
    data = Activity(data_dir=write(tmp_path, "A", 3))
    assert sorted(unit for part in data.splits for unit in set(part.units)) == [0, 1, 2]
    assert "fewer than three people" in data.info.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("walking", "running", "activity is 'running'"),
        ("020-", "021-", "tag is"),
        (",6337", ",6.337", "time is"),
        (",1,", ",", "7 comma-separated fields"),
    ],
)
def test_a_fault_names_its_file_and_line(tmp_path, old, new, message):
    write(tmp_path, change=lambda lines: [*lines[:3], lines[3].replace(old, new), *lines[4:]])
    with pytest.raises(InputError, match=f"ConfLongDemo_JSI.txt, line 4: {message}"):
        Activity(data_dir=tmp_path).load()


def test_every_class_occurs_in_the_real_file(real_data):
    targets = Activity(data_dir=real_data("activity")).splits.train.targets
    assert set(targets.track.values[targets.covered(), 0]) == set(range(7))
