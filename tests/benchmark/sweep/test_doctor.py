import tempfile

from benchmark.sweep import doctor
from benchmark.sweep.gpus import Gpus
from lit_models.recurrent.plain import LSTM
from tests.benchmark.command import imtsbench


class FrozenWhenSharded(LSTM):
    """Its head learns, and under fsdp its RNN does not."""

    def on_before_optimizer_step(self, optimizer):
        if self.device_mesh is not None:
            self.rnn.zero_grad()


def test_the_doctor_finds_the_strategy_that_trains_wrongly(tmp_path, monkeypatch):
    monkeypatch.setattr(doctor, "MODEL", f"{__file__}:FrozenWhenSharded")
    monkeypatch.setattr(doctor, "usable_gpus", lambda: Gpus({}))
    monkeypatch.setattr(tempfile, "mkdtemp", lambda *_, **__: str(tmp_path))
    status, out, _ = imtsbench("doctor --strategies fsdp")
    assert status == 1 and "2 of the checks failed" in out
    assert [
        line.partition(":")[0] for line in out.splitlines() if line[:4] in ("ok  ", "FAIL")
    ] == [
        "ok    CPU 32-true",
        "ok    CPU bf16-mixed",
        "ok    CPU 16-mixed",
        "FAIL  CPU 2×fsdp 32-true",
        "FAIL  CPU 2×fsdp bf16-mixed",
    ]
    # fp16 is not bf16 under another name.
    assert len({line.split()[-1] for line in out.splitlines() if line.startswith("ok")}) == 3


def test_every_gpu_is_checked_and_every_model_of_gpu_in_each_precision(monkeypatch):
    monkeypatch.setattr(doctor, "usable_gpus", lambda: Gpus({"0": "A", "1": "A", "2": "B"}))
    assert {str(check) for check in doctor._checks(["ddp"])} == {
        "CPU 32-true",
        "GPU 0 32-true",
        *(f"GPU {place} {p}" for place in ("1", "2", "0,1,2 3×ddp") for p in doctor.TOLERANCES),
    }


def test_an_unknown_strategy_is_refused():
    status, _, err = imtsbench("doctor --strategies dpp")
    assert status == 2 and "Unknown strategy" in err
