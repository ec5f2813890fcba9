"""Drawing 100 paths at the widths of `traffic` and `wiki`: LatTe-Flows against TempFlow."""

from dataclasses import replace
from functools import partial

import torch

from measurements.speed.timing import median_seconds, peak_gb, report
from tests.factor_panel import FactorPanel
from tests.support import first_batch, make

TARGETS = {"tempflow-realnvp": 3, "tempflow-maf": 20}
LATTE = {
    "latte-realnvp": ("latte-realnvp", {}),
    "latte-realnvp with observation noise": ("latte-realnvp", {"observation_noise": True}),
    "latte-maf": ("latte-maf", {}),
}


def sampler(name, data, **options):
    """Its time does not depend on the weights, so the model is not trained."""
    model, batch = make(name, data.info, **options).eval(), first_batch(data, 1)
    return partial(model, batch.series, batch.query)


def panel(series, lags, horizon):
    data = FactorPanel(series=series, rows=400, horizon=horizon, test_windows=1, val_windows=1)
    data.protocol = replace(data.protocol, lags=lags)
    return data


@torch.no_grad()
def main():
    for series, lags, horizon in ((963, (1, 24, 168), 24), (2000, (1, 7, 14), 30)):
        data = panel(series, lags, horizon)
        models = [*((name, {}) for name in TARGETS), *LATTE.values()]
        samplers = [sampler(name, data, **options) for name, options in models]
        seconds = dict(zip([*TARGETS, *LATTE], median_seconds(*samplers, repeats=3), strict=True))
        for rival, target in TARGETS.items():
            print(f"{series} series, {horizon} steps: {rival} takes {seconds[rival]:.2f} s")
            for label in LATTE:
                report(f"  {label}", seconds[rival] / seconds[label], "× as fast", at_least=target)
    report("peak memory", peak_gb(), "GB", at_most=2)


if __name__ == "__main__":
    main()
