"""What many tests share."""

from functools import cache
from pathlib import Path

import torch
from lightning import Trainer

from benchmark.planning.catalog import build_model, find_model
from datamodules.synthetic import Synthetic
from datamodules.table.source import Table
from lit_models.registry import MODELS

ROOT = Path(__file__).parents[1]
VISITS = ROOT / "examples" / "visits.csv"
# The models that need no download. A pretrained one is audited in its own tests, on small weights.
SELF_CONTAINED = [name for name in MODELS if not find_model(name).cls.pretrained_on]


@cache
def synthetic(**options):
    return Synthetic(**options)


def table_of(frame, **options):
    """A user's table that is read from memory."""
    table = Table(**options)
    table.source = frame
    return table


def first_batch(data, size=6, split="train"):
    """A batch whose series differ in length, if the data's do."""
    return getattr(data.splits, split).batch(torch.arange(size).numpy())


def as_double(batch):
    """The batch in double precision, for comparing a model with its plain form."""
    if isinstance(batch, tuple):
        return type(batch)(*map(as_double, batch))
    return batch.double() if torch.is_tensor(batch) and batch.is_floating_point() else batch


def make(name, info, seed=0, **options):
    """A model of a registry name or a class."""
    torch.manual_seed(seed)
    return build_model(name, info, options)


def prepared(name, data, change=lambda batch: batch, **options):
    """A model that has had its look at the data, which is all the fitting that a floor needs."""
    model = make(name, data.info, **options)
    model.prepare(*([change(b) for b in data.batches(split)] for split in ("train", "val")))
    return model


def predictions(model, data):
    """The point prediction for the whole test split, and that split as a batch."""
    batch = first_batch(data, len(data.splits.test), "test")
    return model(batch.series, batch.query).mean, batch


def quiet_trainer(**arguments):
    quiet = {"logger": False, "enable_checkpointing": False, "enable_progress_bar": False}
    quiet |= {"enable_model_summary": False, "num_sanity_val_steps": 0}
    return Trainer(**quiet | {"accelerator": "cpu", "devices": 1} | arguments)


def assert_agree(model, fast, plain, **tolerances):
    """Two outputs of one model are equal, and so are their gradients on its parameters."""
    torch.testing.assert_close(fast, plain, **tolerances)
    weights = torch.randn_like(fast)
    names, parameters = zip(*model.named_parameters(), strict=True)
    gradients = (
        torch.autograd.grad((output * weights).sum(), parameters, materialize_grads=True)
        for output in (fast, plain)
    )
    torch.testing.assert_close(*(dict(zip(names, g, strict=True)) for g in gradients), **tolerances)
