import hashlib

import numpy as np
import pandas as pd
import pytest

from datamodules.errors import InputError
from datamodules.finding import OFFLINE
from datamodules.time_imm import source
from datamodules.time_imm.source import WINDOWS, TimeIMM
from tests.datamodules.loopback import serving_folder


def test_a_set_is_downloaded_by_its_checksums_and_split_by_date(tmp_path, monkeypatch, empty_cache):
    listed = ["set,series,sha256"]
    for series in "ab":
        days = pd.date_range("2020-01-01", periods=400)
        table = pd.DataFrame({"date_time": days, "record_id": None, "y": np.sin(np.arange(400))})
        (file := tmp_path / f"GDELT/processed/{series}/time_series.csv").parent.mkdir(parents=True)
        table.to_csv(file, index=False)
        listed.append(f"GDELT,{series},{hashlib.sha256(file.read_bytes()).hexdigest()}")
    (tmp_path / "sources.csv").write_text("\n".join(listed))
    monkeypatch.setattr(source, "SOURCES", tmp_path / "sources.csv")
    monkeypatch.delenv(OFFLINE)
    with serving_folder(tmp_path) as server:
        monkeypatch.setattr(source, "URL", server.address)
        data = TimeIMM()
        assert (data.info.channels, data.info.steps, data.info.horizon) == (("y",), 14, 14)
    train, test = (
        data.identify(part, np.arange(len(part)), np.zeros(len(part), int))
        for part in (data.splits.train, data.splits.test)
    )
    assert set(test.ids) == {"a", "b"} and train.times.max() < test.times.min()
    (empty_cache / "downloads/time-imm/GDELT/a.csv").write_text("date_time,y\n")
    with pytest.raises(InputError, match=r"a.csv does not have the publisher's checksum"):
        TimeIMM(offline=True).load()


@pytest.mark.parametrize("name", WINDOWS)
def test_a_real_set_has_the_publishers_window(real_data, name):
    data = TimeIMM(name=name, data_dir=real_data("time-imm"))
    test = data.splits.test
    rows, ends = np.arange(len(test)), (0 * test.targets.length, test.targets.length - 1)
    first, last = (pd.to_datetime(data.identify(test, rows, step).times) for step in ends)
    window = pd.Timedelta(WINDOWS[name].replace("d", "D"))
    assert 0.9 * window < (last - first).max() <= window
    assert not any("only one value" in note for note in data.info.notes)
