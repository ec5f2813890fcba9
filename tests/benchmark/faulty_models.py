"""Models that misbehave on purpose."""

import os
import signal
import subprocess
import time
from pathlib import Path

import torch

from datamodules.batch import Prediction
from lit_models.recurrent.plain import GRU
from lit_models.workings import Mechanism


class Diverges(GRU):
    def loss(self, batch):
        return super().loss(batch) * (torch.nan if self.current_epoch == 1 else 1)


class Segfaults(GRU):
    def loss(self, batch):
        if self.global_rank == self.trainer.world_size - 1:
            os.kill(os.getpid(), signal.SIGSEGV)
        return super().loss(batch)


class IsKilled(GRU):
    """As by the kernel, for lack of memory."""

    def loss(self, batch):
        os.kill(os.getpid(), signal.SIGKILL)


class Hangs(GRU):
    def loss(self, batch):
        child = subprocess.Popen(["sleep", "600"])
        Path(self.trainer.default_root_dir, "pids").write_text(f"{os.getpid()} {child.pid}")
        time.sleep(600)


class FailsOnce(GRU):
    def fail_the_first_time(self):
        marker = Path(self.trainer.default_root_dir, "failed")
        if not marker.exists():
            marker.touch()
            raise RuntimeError("bad luck")

    def loss(self, batch):
        self.fail_the_first_time()
        return super().loss(batch)


class Witness(GRU):
    """Notes each epoch that it starts, and where. It waits in epoch 1 while `hold` exists."""

    def on_train_epoch_start(self):
        folder = Path(self.trainer.default_root_dir)
        cores = sorted(os.sched_getaffinity(0))
        with (folder / "epochs").open("a") as file:
            print(self.current_epoch, os.getpid(), torch.get_num_threads(), *cores, file=file)
        while self.current_epoch == 1 and (folder.parent / "hold").exists():
            time.sleep(0.02)


class Lopsided(GRU):
    """Only the first process's batches use one of its parameters."""

    def __init__(self, info, **shared):
        super().__init__(info, **shared)
        self.extra = torch.nn.Parameter(torch.ones(3))

    def loss(self, batch):
        return super().loss(batch) + (self.extra.square().sum() if self.global_rank == 0 else 0)


class Overfits(GRU):
    """From its third epoch on, it learns the wrong sign."""

    def loss(self, batch):
        sign = 1 if self.current_epoch < 2 else -1
        target = batch.target._replace(values=sign * batch.target.values)
        return super().loss(batch._replace(target=target))


class NotesCompiling(GRU):
    """Takes torch.compile's graphs in place of a compiler, which would need a minute."""

    def setup(self, stage):
        def backend(graph, inputs):
            Path(self.trainer.default_root_dir, "compiled").touch()
            return graph

        torch.compiler.set_stance(force_backend=backend)


class Anneals(GRU):
    """Training changes a plain attribute, which no checkpoint holds."""

    gain = 0.0

    def on_train_epoch_start(self):
        self.gain = 1.0

    def predict(self, series, query):
        found = super().predict(series, query)
        return found._replace(mean=self.gain * found.mean)


class Dithers(GRU):
    """It draws from torch's own generator, in evaluation too, which is allowed."""

    def predict(self, series, query):
        found = super().predict(series, query)
        return found._replace(mean=found.mean + torch.randn_like(found.mean))


class NoDistribution(GRU):
    def __init__(self, info, *, fault: str = "", **shared):
        super().__init__(info, **shared)
        self.fault = fault

    def predict(self, series, query):
        mean = super().predict(series, query).mean
        return {
            "negative": Prediction(mean, std=-torch.ones_like(mean)),
            "nan": Prediction(mean, samples=torch.stack([mean, torch.nan * mean])),
            "transposed": Prediction(mean, samples=torch.stack([mean] * 3, 1)),
            "halved": Prediction(mean / 2),
            "logits": Prediction(mean.log()),
        }[self.fault]


class Collapses(GRU):
    def mechanisms(self, batches):
        return {"parts_used": Mechanism(sum(len(batch.rows) for batch in batches), "uses one part")}


class FailsOnceInTesting(FailsOnce):
    loss = GRU.loss

    def on_test_start(self):
        self.fail_the_first_time()
