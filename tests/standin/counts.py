"""The kernels and the host's waits in a training step, as counted on the stand-in GPU."""

from lightning.pytorch.utilities import move_data_to_device

from tests.standin import tally
from tests.support import first_batch, make, synthetic

FORECAST, LABELS = {"task": "forecast"}, {"task": "classify"}
IRREGULAR = {"task": "classify", "regular": False}  # so the steps depend on the batch's times
PROBLEMS = {
    **dict.fromkeys(
        ["gru-d", "dgm2-l", "dgm2-o", "mr-hdmm", "latte-realnvp", "latte-maf"], FORECAST
    ),
    "mgrn": LABELS,
    "cogruode-hm": IRREGULAR,
    "cogruode-hv": IRREGULAR,
}


def of_step(model, batch):
    """The kernels, and the waits by their lines, of a loss and its backward pass."""
    model, batch = model.cuda().train(), move_data_to_device(batch, "cuda")
    for _ in range(2):  # the first step may fill caches
        model.zero_grad()
        tally.clear()
        model.training_step(batch, 0).backward()
    return tally.kernels.total(), dict(tally.waits)


def of_model(name, problem=None):
    """With its default options, on generated series: on a grid, of 48 rows each."""
    data = synthetic(context=48, series=100, **problem or PROBLEMS[name])
    model = make(name, data.info)
    model.prepare(data.batches("train"), data.batches("val"))
    train = data.splits.train
    alike = train.batch(train.inputs.length.argmax().repeat(6))
    return of_step(model, alike if data.info.regular else first_batch(data))
