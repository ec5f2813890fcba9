"""The splits of SeFT and Raindrop, and GraFITi's forecast."""

import gzip
import hashlib
import io
import os
import pickle
import re
from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.model_selection import train_test_split

from benchmark.planning.experiment import Experiment
from datamodules import finding
from datamodules.archives import Member
from datamodules.errors import DataMissingError, InputError
from datamodules.finding import Locator
from datamodules.formats import physionet
from datamodules.physionet import PhysioNet, PhysioNetForecast, files, splits
from datamodules.physionet.grafiti import grafiti_split, hourly_scores
from tests.datamodules.packing import tar_of

OUTCOMES = "RecordID,SAPS-I,SOFA,Length_of_stay,Survival,In-hospital_death\n"
EMPTY = 140501
# In the archives' order, which is not that of the ids.
SETS = {"a": [140503, EMPTY, 140500, 140505], "b": [*range(150009, 149999, -1)], "c": [160001]}
RANKED = sorted({*SETS["a"], *SETS["b"], *SETS["c"]} - {EMPTY})
SEFT = {"train": [*RANKED[:3:-1], EMPTY], "val": RANKED[:2], "test": RANKED[2:4]}


def record(number, lines):
    rows = (f"{minute // 60:02}:{minute % 60:02},{name},{value}\n" for minute, name, value in lines)
    return f"Time,Parameter,Value\n00:00,RecordID,{number}\n{''.join(rows)}".encode()


def outcomes(ids):
    return (OUTCOMES + "".join(f"{each},1,1,5,-1,{each % 2}\n" for each in ids)).encode()


def lines_of(number):
    lines = [(0, "Age", 50), (0, "Weight", 60 + number % 20), (0, "HR", 70)]
    for hour in (3, 36, 37, 39, 40, 42, 47):
        hourly = [("GCS", 15), ("HR", hour + number % 20), ("MechVent", 1), ("Weight", 99 + hour)]
        lines += [(60 * hour + 30, name, value) for name, value in hourly]
    return lines[:1] if number == EMPTY else lines


def npy(objects):
    stream = io.BytesIO()
    np.save(stream, np.fromiter(objects, object))
    return stream.getvalue()


def raindrop_ranks(fold):
    return np.split(np.roll(np.arange(len(RANKED))[::-1], fold), [10, 12])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Three small archives, and files of splits that pass for the publishers'."""
    root = tmp_path / "physionet2012"
    pinned = {f"seft/{part}_listfile.csv": outcomes(ids) for part, ids in SEFT.items()}
    pinned |= {f"raindrop/phy12_split{k + 1}.npy": npy(raindrop_ranks(k)) for k in range(5)}
    for name, content in pinned.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
        monkeypatch.setitem(splits.SHA256, (root / name).name, hashlib.sha256(content).hexdigest())
    for letter, ids in SETS.items():
        write_set(root, letter, ids)
    return root


def write_set(root, letter, ids):
    (root / f"Outcomes-{letter}.txt").write_bytes(outcomes(ids))
    members = {f"set-{letter}/{number}.txt": record(number, lines_of(number)) for number in ids}
    (root / f"set-{letter}.tar.gz").write_bytes(gzip.compress(tar_of(members)))


def units(parts):
    return [sorted(part.units) for part in parts]


def test_sefts_lists_are_followed_without_the_empty_stay(folder):
    data = PhysioNet(data_dir=folder.parent, split="seft", bin_minutes=60)
    assert units(data.splits) == [RANKED[4:], RANKED[:2], RANKED[2:4]]
    assert (len(data.info.channels), data.info.static, data.info.steps) == (37, 7, 48)


@pytest.mark.parametrize("fold", [0, 4])
def test_raindrops_ranks_skip_the_empty_stay_and_weight_is_a_covariate(folder, fold):
    data = PhysioNet(data_dir=folder.parent, split="raindrop", fold=fold, bin_minutes=60)
    parts, info, _ = data.load()
    assert units(parts) == [sorted(np.take(RANKED, ranks)) for ranks in raindrop_ranks(fold)]
    assert len(info.channels) == 36 and "Weight" not in info.channels
    for part in parts:
        batch = part.batch(np.arange(len(part)))
        assert batch.target.values.flatten().tolist() == (part.units % 2).tolist()
        assert part.static[:, -1].tolist() == (60 + part.units % 20).tolist()
        fourth_hour = batch.series.values[:, 3].numpy()
        assert (fourth_hour[:, info.channels.index("HR")] == 3 + part.units % 20).all()
        assert batch.series.mask[:, 3].sum() == 3 * len(part)


class MakesFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_an_altered_split_is_refused_without_being_unpickled(folder, monkeypatch):
    unpickled = []
    monkeypatch.setattr(splits, "pickled_arrays", unpickled.append)
    (folder / "raindrop/phy12_split1.npy").write_bytes(npy(raindrop_ranks(1)))
    (folder / "seft/val_listfile.csv").write_bytes(outcomes(RANKED[:1]))
    for split, name in (("raindrop", "phy12_split1.npy"), ("seft", "val_listfile.csv")):
        with pytest.raises(InputError, match=f"{name} does not have the publisher's checksum"):
            PhysioNet(data_dir=folder.parent, split=split).load()
    assert not unpickled


def test_a_pickle_may_hold_nothing_but_arrays(tmp_path):
    with pytest.raises(pickle.UnpicklingError, match="mkdir is no part of an array"):
        physionet.pickled_arrays(npy([MakesFolder(tmp_path / "made")]))
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("split", "message"), [("seft", "lack record 150000"), ("raindrop", "splits 14 .* hold 13")]
)
def test_a_published_split_refuses_incomplete_sets(folder, split, message):
    write_set(folder, "b", SETS["b"][:-1])
    with pytest.raises(InputError, match=message):
        PhysioNet(data_dir=folder.parent, split=split).load()


def test_an_absent_split_comes_from_the_pinned_commit(folder, empty_cache, monkeypatch):
    file, asked = folder / "raindrop/phy12_split3.npy", []
    content = file.read_bytes()
    file.unlink()

    def download(remote, path):
        asked.append(remote)
        path.write_bytes(content)

    monkeypatch.setattr(finding, "download", download)
    with pytest.raises(DataMissingError, match=r"physionet2012/raindrop\.$"):
        splits.raindrop_split(Locator(folder.parent, offline=True), np.array(RANKED), 2)
    parts = splits.raindrop_split(Locator(folder.parent, offline=False), np.array(RANKED), 2)
    assert parts[2].tolist() == sorted(raindrop_ranks(2)[2])
    assert re.search(r"/Raindrop/[0-9a-f]{40}/P12data/splits/phy12_split3\.npy", asked[0].urls[0])
    assert asked[0].checksum == f"sha256:{hashlib.sha256(content).hexdigest()}"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"split": "seft", "fold": 1}, "data.fold=1"),
        ({"protocol": "grafiti", "fold": 1}, "data.fold=1"),
        ({"protocol": "grafiti", "split": "seft"}, "data.split=seft"),
        ({"protocol": "grafiti", "bin_minutes": 60}, "data.bin_minutes=60"),
        ({"protocol": "grafiti", "scaling": "none"}, "data.scaling=none"),
    ],
)
def test_an_option_that_the_protocol_cannot_follow_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        PhysioNetForecast(**options)


def plain_hourly_means(lines):
    """{hour: {variable: mean}} of one stay, an hour at a time."""
    lines = [line for line in lines if line[:2] != (0, "Weight")]
    while lines and not lines[0][1]:
        lines = lines[1:]
    hours = [(hour, [*own]) for hour, own in groupby(lines, lambda line: line[0] // 60)]
    means = {}
    for position, (hour, own) in enumerate(hours[:-1]):
        own = own[1:] if position else own
        names = {name for _, name, _ in own if name}
        means[hour] = {name: np.mean([v for _, n, v in own if n == name]) for name in names}
    return means


LINE = st.tuples(
    st.sampled_from([0, 1, 59, 60, 61, 150, 2880]),
    st.sampled_from(["HR", "Weight", "MechVent", ""]),
    st.integers(-1, 3),
)


@given(st.lists(st.lists(LINE, max_size=14), max_size=3))
def test_grafitis_rows_equal_a_plain_reading(drawn):
    # Enough steady hours that the one high pulse lies beyond 5 deviations.
    steady = [(60 * hour, "HR", 900 if hour == 9 else 1) for hour in range(48) for _ in range(2)]
    stays = {
        900 - at: sorted(lines, key=lambda line: line[0])
        for at, lines in enumerate([*drawn, steady])
    }
    records = [Member("", "", record(number, lines)) for number, lines in stays.items()]
    hourly = hourly_scores(physionet.parse(records, Member("", "", outcomes(stays))))

    means = {
        (number, hour): row
        for number, lines in stays.items()
        for hour, row in plain_hourly_means(lines).items()
    }
    table = pd.DataFrame([*means.values()])
    table = table.loc[:, table.nunique() > 1]
    scores = (table - table.mean()) / table.std(ddof=0)
    scores = scores[scores.abs() < 5]
    assert set(hourly.channels) == set(scores.columns)
    spans = hourly.rows
    rows = np.concatenate([*map(np.arange, spans.start, spans.start + spans.length)])
    found = zip(hourly.ids.repeat(spans.length), spans.track.times[rows], strict=True)
    assert [*found] == [*means] and spans.length.all()
    np.testing.assert_allclose(spans.track.values[rows], scores[[*hourly.channels]], atol=1e-5)


@pytest.mark.parametrize("count", [20, 11_981])
def test_grafitis_split_equals_scikit_learns(count):
    rest, test = train_test_split(np.arange(count), test_size=0.15, random_state=0)
    train, val = train_test_split(rest, test_size=0.2, random_state=0)
    assert [*map(list, grafiti_split(count, 0))] == [*map(sorted, (train, val, test))]


def test_grafitis_forecast_follows_the_archives_order_and_keeps_its_scale(folder):
    data = PhysioNetForecast(data_dir=folder.parent, protocol="grafiti")
    in_order = [number for ids in SETS.values() for number in ids if number != EMPTY]
    assert units(data.splits) == [sorted(np.take(in_order, at)) for at in grafiti_split(14, 0)]
    assert (data.info.channels, data.info.static) == (("HR", "Weight"), 0)
    test, rows = data.splits.test, np.arange(3)
    series, query, target = test.batch(rows)[:3]
    assert (series.times[0].tolist(), query.times[0].tolist()) == ([0, 3, 36], [37, 39, 40])
    assert query.asked.equal(target.mask)
    pulses = [hour + number % 20 for number in RANKED for hour in (3, 36, 37, 39, 40, 42)]
    pulses += [70] * len(RANKED)
    first = target.values[:, 0].numpy()
    expected = 37 + test.units % 20
    assert first[:, 0] == pytest.approx((expected - np.mean(pulses)) / np.std(pulses), abs=1e-5)
    assert data.raw(test, rows, first)[:, 0] == pytest.approx(expected)


def test_only_the_publishers_archives_have_the_publishers_checksum(folder, monkeypatch):
    def info():
        return PhysioNetForecast(data_dir=folder.parent, protocol="grafiti").load().info

    ours = info()
    assert ours.checksum != files.publishers_checksum()
    assert "not the publisher's archives" in ours.notes[-1]
    for path in folder.glob("set-*"):
        monkeypatch.setitem(files._SHA256, path.name, hashlib.sha256(path.read_bytes()).hexdigest())
    assert (info().checksum, info().notes) == (files.publishers_checksum(), ours.notes[:-1])


def test_grafitis_figures_need_the_publishers_checksum():
    entry, _ = Experiment(published=["physionet-forecast"]).published
    assert entry.needs["checksum"] == files.publishers_checksum()


def test_the_real_splits_are_the_expected_ones(real_data):
    root = real_data("physionet2012/expected_splits.csv")
    expected = pd.read_csv(root / "physionet2012/expected_splits.csv")
    locator, ids = Locator(root, offline=True), expected.RecordID.to_numpy()
    found = {f"raindrop{k + 1}": splits.raindrop_split(locator, ids, k) for k in range(5)}
    for column, parts in (found | {"seft": splits.seft_split(locator, ids)}).items():
        for name, part in zip(("train", "val", "test"), parts, strict=True):
            assert part.tolist() == np.flatnonzero(expected[column] == name).tolist()
    test = PhysioNet(data_dir=root, split="raindrop", fold=2, bin_minutes=60).load().splits.test
    assert test.units.tolist() == ids[expected.raindrop3 == "test"].tolist()


def test_the_real_files_have_grafitis_counts(real_data):
    data = PhysioNetForecast(data_dir=real_data("physionet2012"), protocol="grafiti")
    parts, info, _ = data.load()
    assert (sum(map(len, parts)), len(info.channels)) == (11_981, 36)
