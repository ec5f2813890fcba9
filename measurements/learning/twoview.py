"""`twoview` and its rivals on validation, with no options. Give the names of cases for some.

Each figure is the mean over three seeds of a run's best validation. The test split is never scored.
Times are processor seconds on one thread, from `prepare` on, with the validations.
"""

import logging
import math
import sys
import time
import warnings
from functools import partial
from statistics import mean
from typing import NamedTuple

from lightning import Callback, seed_everything

from benchmark.planning.budget import trainer_options
from benchmark.planning.catalog import find_data
from benchmark.run import cpu_setup
from lit_models.metrics.definitions import metric_of
from measurements.learning.seasons_and_drift import Drift, Seasons, UnstatedSeasons
from measurements.speed.timing import report
from tests.support import make, quiet_trainer

SEEDS = (0, 1, 2)
FLOORS = ("mean", "seasonal-naive", "linear")


class Case(NamedTuple):
    data: object  # called for the data module
    rivals: tuple[str, ...] = ()
    options: dict | None = None  # of `twoview`


def named(name, **options):
    return partial(find_data(name).cls, **options)


CASES = {
    "physionet": Case(named("physionet", split="seft", bin_minutes=60), ("gru-d",)),
    "physionet-forecast": Case(named("physionet-forecast", protocol="grafiti"), ("linear",)),
    "ushcn": Case(named("ushcn"), ("linear", "gru-d")),
    "ushcn-quantiles": Case(named("ushcn"), options={"distribution": "quantiles"}),
    "ushcn-calendar": Case(named("ushcn", calendar=True), ("linear",)),
    "lsst": Case(named("lsst")),
    "kddcup": Case(named("kddcup"), ("linear",)),
    "ushcn-sporadic": Case(named("ushcn-sporadic"), ("grafiti",)),
    "seasons": Case(Seasons, FLOORS),
    "unstated-seasons": Case(UnstatedSeasons, FLOORS),
    "drift": Case(Drift, FLOORS),
}


class Curve(Callback):
    """Keeps each validation's scores and time, and stops early as the runner does."""

    def __init__(self, headline, patience):
        self.headline, self.patience = headline, patience
        self.points, self.began = [], time.process_time()

    def on_validation_end(self, trainer, model):
        self.points.append(model.scores | {"seconds": time.process_time() - self.began})
        since = len(self.points) - 1 - self.points.index(self.best)
        trainer.should_stop |= since >= self.patience

    def badness(self, point):
        return metric_of(self.headline).as_loss(point[self.headline])

    @property
    def best(self):
        return min(self.points, key=self.badness)

    @property
    def seconds(self):
        return self.points[-1]["seconds"]

    def seconds_to_pass(self, point):
        ahead = (each for each in self.points if self.badness(each) < self.badness(point))
        return next(ahead, {"seconds": math.inf})["seconds"]


def train(name, data, seed, **options):
    """One run, under the budget that `imtsbench run` gives the model."""
    seed_everything(seed, verbose=False)
    model = make(name, data.info, seed, **options)
    budget = trainer_options(model.trainer_defaults, {})
    if interval := budget["val_check_interval"]:
        data = data.with_epochs_of(interval)
    curve = Curve(data.info.headline, budget["patience"])
    arguments = {
        "max_epochs": budget["max_epochs"],
        "max_steps": budget["max_steps"] or -1,
        "gradient_clip_val": budget["gradient_clip_val"],
    }
    arguments = arguments if model.trains else {"max_epochs": 1}
    quiet_trainer(callbacks=[curve], **arguments).fit(model, data)
    return curve


def runs(case, name, data, **options):
    """Prints a model's figures, and gives its curves."""
    curves = [
        train(name, data, seed, **options) for seed in (SEEDS[:1] if name in FLOORS else SEEDS)
    ]
    for metric in (data.info.headline, "crps"):
        if scores := [curve.best[metric] for curve in curves if metric in curve.best]:
            each = " ".join(f"{score:.4f}" for score in scores)
            seconds = mean(curve.seconds for curve in curves)
            print(f"{case}, {name}: {metric} {mean(scores):.4f} ({each}) in {seconds:.0f} s")
    sys.stdout.flush()
    return curves


def race(ours, theirs):
    """The time to pass `gru-d`'s best score, seed by seed."""
    pairs = list(zip(ours, theirs, strict=True))
    passes = [own.seconds_to_pass(other.best) for own, other in pairs]
    print("  twoview passes gru-d's best after", *(f"{each:.1f} s" for each in passes))
    print("  gru-d reaches it after", *(f"{other.best['seconds']:.1f} s" for other in theirs))
    share = mean(passes) / mean(other.seconds for other in theirs)
    report("  that takes", share, "of gru-d's training time", at_most=0.5)


def main(names):
    cpu_setup.set_up(threads=1)
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    warnings.simplefilter("ignore")
    for name in names or CASES:
        case = CASES[name]
        data = case.data()
        ours = runs(name, "twoview", data, **case.options or {})
        for rival in case.rivals:
            theirs = runs(name, rival, data)
            if rival == "gru-d":
                race(ours, theirs)


if __name__ == "__main__":
    main(sys.argv[1:])
