"""What the tests run in a process that has the stand-in GPU. Each gives back plain data."""

import logging
import warnings
from contextlib import contextmanager

import torch
from lightning.pytorch.utilities import move_data_to_device

from benchmark.audit.subject import subjects
from benchmark.run.precision import FloatSettings
from tests.standin import tally
from tests.support import quiet_trainer


def train_and_test(name, precision, problem=0):
    """A few steps and a test pass: the scores, the types computed in, and the unpinned copies."""
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    subject = subjects(name)[problem]
    data = subject.data()
    model = subject.build(data)
    model.samples = 4
    tally.clear()
    with warnings.catch_warnings(action="ignore"):
        trainer = quiet_trainer(
            accelerator="cuda",
            precision=precision,
            max_epochs=1,
            limit_val_batches=0,
            gradient_clip_val=5 if model.automatic_optimization else None,
            deterministic=True,
            callbacks=[FloatSettings(tf32=False)],
        )
        trainer.fit(model, data)
        pageable_copies = dict(tally.pageable_copies)
        trainer.test(model, data, verbose=False)
    return model.scores[data.info.headline], set(tally.dtypes), pageable_copies


def predictions(name):
    """A model's point prediction on the CPU and on the stand-in, from the same weights."""
    subject = subjects(name)[0]
    model, batch = subject.untrained(), subject.batch
    on_cpu = subject.predict(batch, model).mean
    on_gpu = subject.predict(move_data_to_device(batch, "cuda"), model.cuda()).mean
    return on_cpu.numpy(), on_gpu.cpu().numpy()


def misuse(source):
    """Run a line with `gpu` and `cpu` at hand, and give the causes of the host's waits."""
    names = {"torch": torch, "cpu": torch.ones(3), "gpu": torch.ones(3, device="cuda")}
    tally.clear()
    with _deterministic():
        exec(source, names)
    return [cause.partition(" at ")[0] for cause in tally.waits]


@contextmanager
def _deterministic():
    torch.use_deterministic_algorithms(True)
    try:
        yield
    finally:
        torch.use_deterministic_algorithms(False)
