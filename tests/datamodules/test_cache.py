import subprocess
import sys

import numpy as np
import pytest

from datamodules.cache import cached_arrays, content_key
from datamodules.errors import InputError

WRITER = """
import sys, time
from datamodules.cache import cached_file

def write(path):
    path.write_text("half")
    print("writing", flush=True)
    time.sleep(float(sys.argv[1]))
    path.write_text("whole")

print(cached_file("entry.txt", write).read_text())
"""


def writer(seconds):
    command = [sys.executable, "-c", WRITER, str(seconds)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_two_processes_write_once_and_both_read_the_whole(empty_cache):
    printed = [each.communicate()[0].split() for each in [writer(1), writer(1)]]
    assert sorted(printed) == [["whole"], ["writing", "whole"]]


def test_a_kill_in_mid_write_leaves_nothing_that_is_read(empty_cache):
    with writer(60) as killed:
        assert killed.stdout.readline() == "writing\n"
        killed.kill()
    assert writer(0).communicate()[0].split() == ["writing", "whole"]
    assert not list(empty_cache.glob(".partial*"))


def test_an_entry_is_reused_until_it_is_damaged(empty_cache):
    def read(value):
        return cached_arrays("name", "key", lambda: {"x": np.array([value])})["x"][0]

    assert [read(1), read(2)] == [1, 1]
    entry = next(empty_cache.rglob("*.npz"))
    entry.write_bytes(entry.read_bytes()[:50])
    assert read(3) == 3


def test_the_key_follows_content_and_parser_version_and_not_the_path(tmp_path):
    for name, text in {"a": "same", "b": "same", "c": "other"}.items():
        (tmp_path / name).write_text(text)
    a, b, c = (content_key([tmp_path / name], 1) for name in "abc")
    assert a == b != c
    assert content_key([tmp_path / "a"], 2) != a


def test_a_cache_that_cannot_be_written_names_the_variable(empty_cache):
    empty_cache.write_text("a file, where a folder should be")
    with pytest.raises(InputError, match="IMTSBENCH_CACHE"):
        cached_arrays("name", "key", dict)
