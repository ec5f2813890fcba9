"""`imtsbench speed`, and costs from several machines."""

import shutil
from argparse import Namespace

import pytest

from benchmark.run import meter, speed
from benchmark.store.machine import Machine, short_names
from tests.benchmark.command import QUICK, SMALL, edited, imtsbench, rows, succeed

SPEED = f"speed {SMALL} --wandb disabled --threads 1"
SLEEPER = """
import time

from lit_models.recurrent.plain import GRU

class Sleeper(GRU):
    def encode(self, series):
        time.sleep(0.08 if self.training else 0.04)
        return super().encode(series)
"""


@pytest.fixture(scope="module")
def timed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("speed")
    succeed(f"{SPEED} --models gru,mean --batch-sizes 4,100000000 --out {folder}")
    return folder


def said(*words):
    return " ".join(succeed(*words).out.split())


def elsewhere(timed, to, step_ms, cell=None, precision="32-true", **changes):
    """The GRU's row with this time, as another machine or another setting would have stored it."""

    def edit(result):
        if result["status"] == "done":
            result |= {"step_ms": step_ms, "step_ms_spread": 1, "busy_host": False} | changes
            result["cell"]["settings"] |= cell or {}
            result["cell"]["settings"]["trainer"]["precision"] = precision
            result["run"] += to.name if cell or precision != "32-true" else ""

    edited(timed, to, "gru", edit)
    for path in (*to.glob("*mean*"), *to.glob("sweep-*")):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    return to


def test_each_size_has_a_row_and_one_that_does_not_fit_says_so(timed):
    found = {(row["model"], row["data.batch_size"]): row for row in rows(timed)}
    gru, mean, large = found["gru", 4], found["mean", 4], found["gru", 10**8]
    assert gru["samples_per_second"] == pytest.approx(4e3 / gru["step_ms"])
    assert gru["predictions_per_second"] == pytest.approx(4e3 / gru["predict_ms"])
    assert gru["step_ms_spread"] > 0 and gru["peak_memory_mb"] > 0 and "mse" not in gru
    assert mean["step_ms"] is None and mean["predict_ms"] > 0
    assert large["out_of_memory"] and "gru, batch 100000000 does not fit" in said("results", timed)


def test_it_resumes_and_another_label_is_timed_anew(timed, tmp_path):
    line = f"{SPEED} --models mean --batch-sizes 4 --out {shutil.copytree(timed, tmp_path / 'a')}"
    assert "0 runs to do and 1 already done" in succeed(line).err
    assert "1 runs to do" in succeed(f"{line} --machine other").err


def test_times_are_those_of_a_step_and_of_a_prediction_on_two_devices_too(tmp_path):
    (tmp_path / "sleeper.py").write_text(SLEEPER)
    model = f"--models {tmp_path}/sleeper.py:Sleeper"
    succeed(f"{SPEED} {model} --batch-sizes 4 --devices 2 --strategies ddp,fsdp --out {tmp_path}/a")
    succeed(f"{QUICK} {model} --out {tmp_path}/a")
    found = rows(tmp_path / "a")
    assert len(found) == 3
    for row in found:  # a busy machine can only make them longer
        assert row["step_ms"] > 80 and row["predict_ms"] > 40 and row["step_flops"] > 0


def test_two_thread_counts_merge_into_a_table_and_a_figure_with_the_speed_up(timed, tmp_path):
    one = elsewhere(timed, tmp_path / "one", 30)
    two = elsewhere(timed, tmp_path / "two", 20, threads=2)
    assert "gru, batch 4 30.0 ± 1.0 20.0 ± 1.0 1.50×" in said("results --format table", one, two)
    name = f"{rows(two)[0]['device_name']}, 2 threads"
    assert "20.0 ± 1.0 30.0 ± 1.0 0.67×" in said("results", one, two, "--against", name)
    status, _, err = imtsbench("results", one, two, "--against", "laptop")
    assert status == 2 and "Unknown machine" in err
    succeed("report --wandb disabled", one, two)
    assert list(one.glob("report/*speed-up-by-machine.png"))


def test_efficiency_and_the_gain_of_a_precision_count_from_one_device_in_float32(timed, tmp_path):
    folders = (
        elsewhere(timed, tmp_path / "one", 30),
        elsewhere(timed, tmp_path / "two", 20, {"devices": 2, "strategy": "ddp"}),
        elsewhere(timed, tmp_path / "half", 12, precision="bf16-mixed"),
    )
    table = said("results --format markdown", *folders)
    assert "| 75% | - |" in table and "| - | 2.50× |" in table


def test_a_busy_host_is_marked(timed, tmp_path):
    busy = elsewhere(timed, tmp_path / "busy", 30, busy_host=True)
    assert "30.0 ± 1.0 !" in said("results", busy) and "host was busy" in said("results", busy)
    assert meter.was_busy([{"seconds": 72, "waited_seconds": 55}])
    assert not meter.was_busy([{"seconds": 72, "waited_seconds": 3}])


def test_runs_of_other_thread_counts_are_all_kept_and_a_repeat_is_reported(tmp_path):
    succeed(f"{QUICK} --models gru --threads 1 --out {tmp_path}/one")
    two = edited(tmp_path / "one", tmp_path / "two", "gru", lambda r: r.update(threads=2))
    assert len(rows(tmp_path / "one", two)) == 2
    assert "2 threads" in said("results", tmp_path / "one", two)
    again = edited(two, tmp_path / "again", "gru", lambda r: r.update(finished=1))
    assert "repeated on the same machine" in succeed("results", two, again).err


def test_a_speed_folder_can_be_gated(timed, tmp_path):
    base, slow = elsewhere(timed, tmp_path / "base", 10), elsewhere(timed, tmp_path / "slow", 45)
    succeed(f"check {base} --baseline {base} --cost")
    assert imtsbench(f"check {slow} --baseline {base} --cost").status == 1
    assert "Give --cost" in imtsbench(f"check {slow} --baseline {base}").err


@pytest.mark.parametrize(("times", "rounds"), [([0.125], 8), ([0.1, 0.2, 0.3], 21)])
def test_rounds_are_repeated_until_the_median_is_steady_or_time_is_up(times, rounds):
    trainer = Namespace(strategy=Namespace(broadcast=lambda value: value))
    found = speed.Rounds(batches=1)
    assert not found.add(5.0, trainer)  # the warm-up
    while not found.add(times[len(found.means) % len(times)], trainer):
        pass
    assert (len(found.means), found.steady) == (rounds, len(times) == 1)


def test_machines_are_named_by_what_tells_them_apart():
    one, two = Machine(None, "EPYC", 1, "2.13"), Machine(None, "EPYC", 2, "2.13")
    card, own = Machine(None, "A100", 2, "2.13"), Machine("laptop", "EPYC", 1, "2.12")
    names = short_names([one, two, card, own])
    assert list(names.values()) == ["EPYC, 1 thread", "EPYC, 2 threads", "A100", "laptop"]
