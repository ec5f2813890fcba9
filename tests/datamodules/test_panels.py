import gzip
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from datamodules.errors import DataMissingError, InputError
from datamodules.formats import gluonts_json
from datamodules.kddcup.panel import KDDCupPanel
from datamodules.panels.gluonts import SOURCES, GluonTSPanel
from tests.datamodules.packing import tar_of
from tests.support import make, quiet_trainer

TRAINING, TESTED = 250, 220  # rows in a line of each file


def value(series, rows):
    return 1000 * (series % 97) + rows


def lines(name, later=0):
    """The training lines, and those of two test windows that begin `later` steps after them."""
    source = SOURCES[name]
    dates = pd.date_range("2015-01-01", periods=1000, freq=source.frequency)
    stored = source.stored or source.series

    def block(first, end):
        start, rows = str(dates[first]), np.arange(first, end)
        unused = [{"start": start, "target": [0]}] * (stored - source.series)
        used = range(stored - source.series, stored)
        return unused + [{"start": start, "target": value(i, rows).tolist()} for i in used]

    ends = (TRAINING + later + window * source.protocol.horizon for window in (1, 2))
    return block(0, TRAINING), [line for end in ends for line in block(end - TESTED, end)]


def panel(folder, name, train, test, frequency=None, **options):
    source = SOURCES[name]
    files = {
        "metadata/metadata.json": [{"time_granularity": frequency or source.frequency.upper()}],
        "test/data.json": test,
        "train/._data.json": ["resource fork"],
        "train/data.json": train,
    }
    members = {}
    for path, entries in files.items():
        text = "\n".join(e if isinstance(e, str) else json.dumps(e) for e in entries)
        members[f"{source.archive}/{path}"] = text.encode()
    (folder / "gluonts").mkdir(exist_ok=True)
    (folder / f"gluonts/{source.archive}.tar.gz").write_bytes(gzip.compress(tar_of(members), 1))
    return GluonTSPanel(panel=name, data_dir=folder, **{"val_windows": 1} | options)


def unscaled(data, values):
    return (values.numpy() * data.info.scaler.scale + data.info.scaler.center).round()


@pytest.mark.parametrize(
    ("name", "width", "horizon", "history"),
    [
        ("exchange", 8, 30, 100),
        ("solar", 137, 24, 192),
        ("electricity", 370, 24, 192),
        ("traffic", 963, 24, 192),
        ("taxi", 1214, 24, 100),
        ("wiki", 2000, 30, 100),
    ],
)
def test_each_panel_gives_its_archives_windows_as_views(tmp_path, name, width, horizon, history):
    later = 400 if name == "taxi" else 0  # its test file is of another year
    data = panel(tmp_path, name, *lines(name, later))
    series = np.array(data.info.channels, int)
    assert (len(series), series[-1]) == (width, 9534 if name == "wiki" else width - 1)
    train, val, test = data.splits
    assert (len(train), len(val), len(test)) == (TRAINING - history - 2 * horizon + 1, 1, 2)
    for part, row, cut in (
        (train, len(train) - 1, TRAINING - 2 * horizon),
        (val, 0, TRAINING - horizon),
        (test, 1, TRAINING + later + horizon),
    ):
        batch = part.batch(np.array([row]))
        window = np.vstack([unscaled(data, p.values[0]) for p in (batch.series, batch.target)])
        assert (window == value(series, np.arange(cut - history, cut + horizon)[:, None])).all()
    assert train.inputs.track is train.targets.track is val.inputs.track
    assert train.inputs.track.values.shape == (TRAINING, width)
    assert data.info.scaler.center[0] == value(series[0], (TRAINING - horizon - 1) / 2)
    assert data.test_dataloader().batch_size * horizon * width <= 100_000


def test_the_calendar_skips_weekends(tmp_path):
    track = panel(tmp_path, "exchange", *lines("exchange")).splits.train.inputs.track
    since_thursday = pd.bdate_range("2015-01-01", periods=TRAINING).dayofweek.to_numpy() - 3
    assert np.allclose(track.calendar[:, 0], np.sin(2 * np.pi * since_thursday / 7), atol=1e-6)


def test_another_horizon_tiles_the_same_test_span(tmp_path):
    data = panel(tmp_path, "exchange", *lines("exchange"), context=30, horizon=20)
    targets = unscaled(data, next(iter(data.test_dataloader())).target.values)
    assert (targets[..., 0] == np.arange(TRAINING, TRAINING + 60).reshape(3, 20)).all()


def test_training_stops_where_testing_starts(tmp_path):
    data = panel(tmp_path, "exchange", *lines("exchange", later=-20))
    assert unscaled(data, next(iter(data.val_dataloader())).target.values)[0, -1, 0] == 229


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(4, 7)), min_size=3, max_size=3))
def test_series_of_unequal_length_are_aligned_by_date(tmp_path_factory, spans):
    folder, expected, text = tmp_path_factory.mktemp("panel"), np.full((7, 3), np.nan), ""
    for column, (first, end) in enumerate(spans):
        expected[first:end, column] = range(first, end)
        text += json.dumps({"start": f"1970-01-01 0{first}:00", "target": [*range(first, end)]})
        text += "\n"
    for part in ("train", "test"):
        (folder / part).mkdir()
        (folder / part / "data.json").write_text(text)
    parsed, (firsts, ends) = gluonts_json.parse(folder, "h", 3, 3), np.transpose(spans)
    np.testing.assert_array_equal(parsed["train"], expected[min(firsts) : max(ends)])
    assert (parsed["train_first"], parsed["ends"]) == (min(firsts), np.median(ends))


def test_missing_values_are_masked(tmp_path):
    train, test = lines("exchange")
    train[2]["target"][:3] = [None, "NaN", float("nan")]
    mask = panel(tmp_path, "exchange", train, test).splits.train.batch(np.array([0])).series.mask
    assert (~mask[0]).nonzero().tolist() == [[0, 2], [1, 2], [2, 2]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"freq": "D"}, "the frequency is D"),
        ({"start": "2015-01-03"}, "one frequency and one grid"),
        ({"start": "2051-01-02"}, "have all ended"),
        ({"start": "01/02/2015"}, "`start` is '01/02/2015'"),
        ({"target": [1, "x"]}, "finite numbers"),
        ({"target": [1e99]}, "finite numbers"),
        ({"target": [[1], [2]]}, "finite numbers"),
        ({"target": []}, "finite numbers"),
        ('{"start": "2015-01-01", "target": [1, 2', "whole JSON object"),
        ("[1, 2]", "not a list"),
    ],
)
def test_a_bad_line_is_named(tmp_path, change, message):
    train, test = lines("exchange")
    train[2] = change if isinstance(change, str) else train[2] | change
    with pytest.raises(InputError, match=f"train/data.json, line 3: .*{message}"):
        panel(tmp_path, "exchange", train, test).load()


def test_a_bad_archive_or_option_is_explained(tmp_path):
    with pytest.raises(DataMissingError, match=r"solar_nips\.tar\.gz"):
        GluonTSPanel(panel="solar", data_dir=tmp_path).load()
    train, test = lines("exchange")
    for files, options, message in (
        ((train[1:], test), {}, "has 7 series, and 8 were expected"),
        ((train, test[1:]), {}, "has 15 series, and 8 were expected for each window"),
        ((train, test[:8] + test[:7:-1]), {}, "line 9: the values differ"),
        ((train, test[:8] * 2), {}, "must end 30 steps after"),
        ((train, test), {"frequency": "1H"}, r"metadata\.json: the frequency is 1H"),
        ((train, test), {"context": 200}, "190 steps .* context of 200 plus the largest lag of 2"),
        ((train, test), {"val_windows": 9}, r"Lower data\.val_windows"),
        ((train, test), {"horizon": 61}, "exceeds the 60 test steps"),
    ):
        with pytest.raises(InputError, match=message):
            panel(tmp_path, "exchange", *files, **options).load()


def test_the_kddcup_panel_is_beijing_alone(tmp_path):
    names = ("city", "station", "air_quality_measurement")
    header = [*(f"@attribute {name} string" for name in names), "@attribute start_timestamp date"]
    series = [
        f"{city}:{station}:NO2:2017-01-01 {hour:02}-00-00:{','.join(map(str, range(hour, end)))}"
        for city, station, hour, end in (
            ("Beijing", "a", 14, 300),
            ("London", "b", 0, 320),
            ("Beijing", "c", 20, 300),
        )
    ]
    (tmp_path / "kddcup").mkdir()
    text = "\n".join([*header, "@frequency hourly", "@data", *series])
    (tmp_path / "kddcup/kdd.tsf").write_text(text)
    data = KDDCupPanel(test_windows=2, val_windows=1, data_dir=tmp_path)
    assert data.info.channels == ("a NO2", "c NO2")
    targets = unscaled(data, next(iter(data.test_dataloader())).target.values)
    assert (targets == np.arange(252, 300).reshape(2, 24, 1)).all()
    assert (~data.splits.train.batch(np.array([0])).series.mask).sum() == 6


def test_the_filled_kddcup_panel_bounds_its_share_of_copies(real_data):
    filled = KDDCupPanel(data_dir=real_data("kddcup"))
    gapped = KDDCupPanel(data_dir=real_data("kddcup-with-gaps") / "kddcup-with-gaps")
    bound = re.search(r"At most (.*)% of the test targets", filled.info.notes[1])[1]
    copies = 1 - gapped.splits.test.targets.observed().sum() / (28 * 24 * 210)
    assert copies == pytest.approx(0.099, abs=0.001) and copies < float(bound) / 100 < 0.3
    assert not gapped.info.notes


def test_the_last_value_has_the_known_crps_sum_on_exchange(real_data):
    data = GluonTSPanel(panel="exchange", data_dir=real_data("gluonts"))
    model = make("last-value", data.info)
    quiet_trainer().test(model, data, verbose=False)
    assert model.scores["scored"] == 5 * 30 * 8
    assert model.scores["crps_sum"] == pytest.approx(0.006205, abs=5e-7)


def test_the_real_kddcup_panel_has_210_series(real_data):
    train, val, test = (data := KDDCupPanel(data_dir=real_data("kddcup"))).splits
    assert train.inputs.track.values.shape == (10_898, len(data.info.channels)) == (10_898, 210)
    assert (len(val), len(test)) == (14, 28)
