"""How the speed benchmarks measure. Each is a script: `python -m measurements.speed.NAME`."""

import resource
import statistics
import sys
import time

import torch

from benchmark.run import cpu_setup


def median_seconds(*programs, repeats=5):
    """Each program's median time on one thread, run in turn after one warm-up each."""
    cpu_setup.set_up(threads=1)
    seconds = [[] for _ in programs]
    for _ in range(1 + repeats):
        for program, taken in zip(programs, seconds, strict=True):
            began = time.perf_counter()
            program()
            taken.append(time.perf_counter() - began)
    return [statistics.median(taken[1:]) for taken in seconds]


def training_step(model, loss):
    """A program that takes one step down `loss()`. A rate of 0 keeps all repeats alike."""
    optimizer = torch.optim.Adam(model.parameters(), lr=0.0, fused=True)

    def step():
        optimizer.zero_grad()
        loss().backward()
        optimizer.step()

    return step


def peak_gb():
    """This process's peak resident memory."""
    unit = 1 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**30


def report(what, value, unit, at_least=None, at_most=None):
    """Print a figure beside its target."""
    target = ""
    if at_least is not None or at_most is not None:
        met = value >= at_least if at_most is None else value <= at_most
        bound = f"at least {at_least}" if at_most is None else f"at most {at_most}"
        target = f" (target {bound}: {'met' if met else 'MISSED'})"
    print(f"{what}: {value:,.2f} {unit}{target}", flush=True)
