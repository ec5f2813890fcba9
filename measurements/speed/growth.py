"""Time and memory at ten times the samples, the length and the channels. Give names for some.

A trained model takes one step on a batch, and any other is fitted to a batch and predicts it.
"""

import logging
import os
import sys
import tracemalloc
import warnings
from functools import partial
from itertools import accumulate

import torch

from benchmark.planning.catalog import find_model
from datamodules.synthetic import Synthetic
from lit_models.probabilistic.paths import PathModel
from measurements.speed.shapes import Shape
from measurements.speed.timing import median_seconds, report, training_step
from tests.support import SELF_CONTAINED, make, quiet_trainer

MOST = 12
TOO_SLOW = ("weasel-muse", "missforest")  # minutes at these sizes


def scaled(cls):
    """A shape of the model's first task, and the three larger ones."""
    task = cls.tasks[0]
    observed = 1.0 if issubclass(cls, PathModel) else 0.8  # a flow learns from whole rows only
    horizon = 8 if task == "forecast" else 0
    base = Shape(task, 16, 32, [1] * 8, horizon, observed=observed)
    return {
        "": base,
        "samples": base._replace(size=160),
        "length": base._replace(steps=320, horizon=10 * base.horizon),
        "channels": base._replace(groups=[1] * 80),
    }


def work(name, shape):
    model, batch = make(name, shape.info()), shape.batch()
    if model.trains:
        return training_step(model, partial(model.loss, batch))

    def fit_and_predict():
        model.prepare([batch], [batch])
        with torch.no_grad():
            model(batch.series, batch.query)

    return fit_and_predict


def epoch(series):
    """From generating the data to the end of one validated epoch."""
    data = Synthetic(series=series)
    quiet_trainer(max_epochs=1).fit(make("gru", data.info), data)


def peak_bytes(program):
    """The most that torch holds at once, plus the most that Python and NumPy do."""
    with torch.autograd.profiler.profile(profile_memory=True) as profile:
        tracemalloc.start()
        program()
        others = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    events = [each for each in profile.kineto_results.events() if each.name() == "[memory]"]
    events.sort(key=lambda each: each.start_ns())
    return others + max(accumulate((each.nbytes() for each in events), initial=0))


def ratios(programs):
    """For each program but the first, its time and its memory over the first's."""
    costs = (median_seconds(*programs, repeats=3), [peak_bytes(each) for each in programs])
    return zip(*([each / cost[0] for each in cost[1:]] for cost in costs), strict=True)


def main(names):
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    warnings.simplefilter("ignore")
    os.environ["KINETO_LOG_LEVEL"] = "6"  # or the profiler announces each start and stop
    ((time, memory),) = ratios([partial(epoch, series) for series in (1000, 10_000)])
    report("an epoch of gru on ten times the samples", time, "× the time", at_most=MOST)
    report("the same", memory, "× the memory", at_most=MOST)
    print(f"Time / memory, as multiples. * is above the target of {MOST}.")
    for name in names or [name for name in SELF_CONTAINED if name not in TOO_SLOW]:
        shapes = scaled(find_model(name).cls)
        if reason := find_model(name).cls.unsupported(shapes[""].info()):
            print(f"{name:17}  Skipped, as {reason}.")
            continue
        found = ratios([work(name, shape) for shape in shapes.values()])
        cells = (
            f"{axis} {time:5.1f} / {memory:5.1f}{'*' if max(time, memory) > MOST else ' '}"
            for axis, (time, memory) in zip(list(shapes)[1:], found, strict=True)
        )
        print(f"{name:17}", *cells, sep="  ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
