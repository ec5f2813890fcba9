"""What each fused loop gains over its steps in a whole training step, and what its guard costs."""

import time
from functools import partial

from lit_models.fused.guard import Fusable, fallbacks
from measurements.speed import shapes
from measurements.speed.shapes import Case
from measurements.speed.timing import median_seconds, report, training_step

LEAST_GAIN = 1.5  # at some shape, or the loop is not worth its lines
SHIPPED = [
    *(Case(name, "ushcn", shapes.USHCN, {}) for name in ("dgm2-l", "dgm2-o", "dgm2-plus")),
    Case("mr-hdmm", "ushcn-multirate", shapes.MULTIRATE._replace(steps=365), {}),
    Case("cogruode-hm", "physionet-seft", shapes.HOURLY._replace(size=128), {"marginal": 2}),
]
CASES = [*shapes.DGM2, *shapes.MGRN, *shapes.COGRUODE, *shapes.MR_HDMM, shapes.GRU_D, *SHIPPED]


def guard_seconds(model):
    began = time.perf_counter()
    assert not fallbacks(model)
    return time.perf_counter() - began


def kinds_in(model):
    return dict.fromkeys(type(part) for part in model.modules() if isinstance(part, Fusable))


def step_without(case, kind):
    """A training step in which the parts of this kind, if any, take their steps."""
    model, batch = case.build()
    for part in model.modules():
        if type(part) is kind:
            part._fused = False
    return training_step(model, partial(model.loss, batch))


if __name__ == "__main__":
    for case in filter(Case.has_data, CASES):
        kinds = kinds_in(model := case.build()[0])
        fused, *stepped = median_seconds(
            *(step_without(case, k) for k in (None, *kinds)), repeats=3
        )
        for kind, seconds in zip(kinds, stepped, strict=True):
            what = f"{case}: {kind.__name__}, {1e3 * fused:.0f} ms against {1e3 * seconds:.0f} ms"
            report(what, seconds / fused, "×", at_least=LEAST_GAIN)
        report("  its guard", guard_seconds(model), "s", at_most=0.5)  # a run builds two models
    report("the guard of latte-maf", guard_seconds(shapes.LATTE[1].build()[0]), "s", at_most=0.5)
