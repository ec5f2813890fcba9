import shutil

import numpy as np
import pytest

from datamodules.errors import DataMissingError, InputError
from datamodules.uea.archive import UEA
from datamodules.uea.lsst import LSST


def write(path, first, count, classes="a b", steps=6):
    """Case i holds 100 i + step in both channels, and has class a if i is even."""
    lines = [f"@classLabel true {classes}", "@data"]
    for case in range(first, first + count):
        channel = ",".join(str(100 * case + step) for step in range(steps))
        lines.append(f"{channel}:{channel}:{'ab'[case % 2]}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines))


@pytest.fixture
def toy(tmp_path):
    write(tmp_path / "uea/Toy/Toy_TRAIN.ts", 0, 40)
    write(tmp_path / "uea/Toy/Toy_TEST.ts", 40, 20, classes="b a")
    write(tmp_path / "uea/Toy/Toy_eq_TRAIN.ts", 0, 3)
    return tmp_path / "uea/Toy"


def cases_of(part):
    batch = part.batch(np.arange(len(part)))
    return (batch.series.values[:, 0, 0] // 100).int().tolist(), batch.target.values.flatten()


def test_validation_is_cut_from_train_and_labels_go_by_name(toy, tmp_path):
    splits, info, _ = UEA(name="toy", data_dir=tmp_path).load()
    (train, _), (val, val_labels), (test, test_labels) = map(cases_of, splits)
    assert (sorted(train + val), test) == ([*range(40)], [*range(40, 60)])
    assert (len(val), val_labels.sum()) == (6, 3)
    assert [info.outputs[int(label)] for label in test_labels] == ["a", "b"] * 10


def test_a_name_a_folder_a_file_and_a_zip_give_the_same(toy, tmp_path):
    archive = shutil.make_archive(tmp_path / "any", "zip", toy.parent)
    sources = [UEA(path=path) for path in (toy, toy / "Toy_TEST.ts", archive)]
    assert {data.fingerprint for data in sources} == {
        UEA(name="Toy", data_dir=tmp_path).fingerprint
    }


def test_the_random_split_pools_the_cases_and_says_so(toy, tmp_path):
    write(tmp_path / "all.ts", 0, 60)
    pooled, single = UEA(path=toy, split="random"), UEA(path=tmp_path / "all.ts")
    assert [len(part) for part in pooled.splits] == [42, 9, 9]
    assert pooled.fingerprint == single.fingerprint and "Random" in single.info.notes[0]


def test_padding_is_trimmed_and_a_target_is_regressed(tmp_path):
    lines = ["?,?,?:0", *(f"?,{case},?:{case}" for case in range(1, 20))]
    (tmp_path / "all.ts").write_text("@targetLabel true\n@data\n" + "\n".join(lines))
    data = UEA(path=tmp_path / "all.ts")
    assert (data.info.task, data.info.headline) == ("regress", "rmse")
    for part in data.splits:
        assert part.inputs.length.tolist() == [2 if case else 0 for case in part.units]


def test_what_is_absent_or_ambiguous_is_said(toy, tmp_path):
    with pytest.raises(DataMissingError, match=r"Other\.zip"):
        UEA(name="Other", data_dir=tmp_path).load()
    with pytest.raises(InputError, match="no TEST file beside it"):
        UEA(path=toy / "Toy_eq_TRAIN.ts").load()
    write(toy / "Other_TRAIN.ts", 0, 3)
    with pytest.raises(InputError, match=r"Choose one with data\.name"):
        UEA(path=toy).load()


@pytest.mark.parametrize(("rate", "left"), [(0.25, 27), (0.5, 18), (0.9, 4)])
def test_lsst_removes_a_fixed_count_from_each_channel_and_drops_empty_rows(tmp_path, rate, left):
    write(tmp_path / "uea/LSST_TRAIN.ts", 0, 20, steps=36)
    write(tmp_path / "uea/LSST_TEST.ts", 20, 10, steps=36)
    data = LSST(missing_rate=rate, scaling="none", data_dir=tmp_path)
    series = data.splits.test.batch(np.arange(10)).series
    assert (series.mask.sum(1) == left).all() and not data.info.regular
    assert (series.mask.any(-1) == series.valid).all() and series.lengths.max() > left
    assert (series.values % 100 == series.times[..., None])[series.mask].all()


def test_real_files(real_data):
    folder = real_data("uea")
    forms = (folder / f"uea/BasicMotions/BasicMotions_TRAIN.{form}" for form in ("ts", "arff"))
    assert len({UEA(path=path).fingerprint for path in forms}) == 1
    data = LSST(data_dir=folder)
    assert [len(part) for part in data.splits] == [2090, 369, 2466]
    assert (cases_of(data.splits.test)[1] == data.info.outputs.index("90")).sum() == 777


@pytest.mark.parametrize(
    ("name", "train", "test", "classes"),
    [
        ("AllGestureWiimoteX", 300, 700, 10),
        ("DodgerLoopDay", 78, 80, 7),
        ("GestureMidAirD1", 208, 130, 26),
        ("GesturePebbleZ1", 132, 172, 6),
        ("MelbournePedestrian", 1194, 2439, 10),
        ("PLAID", 537, 537, 11),
        ("PickupGestureWiimoteZ", 50, 50, 10),
        ("ShakeGestureWiimoteZ", 50, 50, 10),
        ("SpokenArabicDigits", 6599, 2199, 10),
    ],
)
def test_a_real_set_with_unequal_lengths_or_gaps_is_read(real_data, name, train, test, classes):
    (fit, val, tested), info, _ = UEA(name=name, data_dir=real_data(f"uea/{name}")).load()
    assert (len(fit) + len(val), len(tested), len(info.outputs)) == (train, test, classes)
    assert len(set(tested.inputs.observed())) > 1
