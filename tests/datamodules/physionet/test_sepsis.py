import hashlib

import numpy as np
import pytest

from datamodules.errors import InputError
from datamodules.physionet import sepsis
from datamodules.physionet.sepsis import COLUMNS, Sepsis


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Six stays of three hours. The odd ones turn septic, and the heart rate tells each row."""
    home = tmp_path / "physionet2019"
    for stay in range(6):
        rows = [
            [10 * stay + hour, *["NaN"] * 33, 50 + stay, 1, 0, 0, -2, hour, stay % 2 * (hour // 4)]
            for hour in (2, 3, 4)
        ]
        file = home / f"training_set{'AB'[stay // 3]}" / f"p{stay:06}.psv"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("\n".join("|".join(map(str, row)) for row in [COLUMNS, *rows]))
    (home / "seft").mkdir()
    for part, stays in {"train": (5, 0), "val": (1, 2), "test": (3, 4)}.items():
        listed = "filename,SepsisLabel\n" + "".join(f"p{stay:06}.psv,0\n" for stay in stays)
        (home / "seft" / f"{part}_listfile.csv").write_text(listed)
        monkeypatch.setitem(sepsis.LISTS, part, hashlib.sha256(listed.encode()).hexdigest())
    return home


def test_each_hour_has_its_label_and_the_lists_decide_the_split(folder):
    (train, _, test), info, _ = Sepsis(data_dir=folder.parent).load()
    assert (train.units.tolist(), test.units.tolist(), len(info.channels)) == ([0, 5], [3, 4], 34)
    batch = train.batch(np.arange(2))
    assert batch.series.values[1, :, 0].tolist() == [52, 53, 54]
    assert batch.series.static[1].tolist() == [55, 1, -2]
    assert batch.target.values[..., 0].tolist() == [[0, 0, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("|4|1", "|4|2", "line 4: SepsisLabel"),
        ("|4|1", "|9|1", "line 4: ICULOS is not the next hour"),
        ("|4|1", "", "line 4: 39 |-separated fields"),
        ("13|", "1,3|", "line 3: HR"),
    ],
)
def test_a_fault_has_its_file_and_line(folder, old, new, message):
    file = folder / "training_setA" / "p000001.psv"
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError) as raised:
        Sepsis(data_dir=folder.parent).load()
    assert f"p000001.psv, {message}" in str(raised.value)


def test_a_missing_stay_is_named(folder):
    (folder / "training_setB" / "p000004.psv").unlink()
    with pytest.raises(InputError, match=r"lack p000004.psv"):
        Sepsis(data_dir=folder.parent).load()


def test_the_real_files_have_the_challenges_counts(real_data):
    splits = Sepsis(data_dir=real_data("physionet2019")).load().splits
    assert list(map(len, splits)) == [25_813, 6454, 8066]
    labels = splits.train.targets.track.values
    assert (len(labels), labels.sum()) == (1_552_210, 27_916)
