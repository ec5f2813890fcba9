"""Drawing 100 paths at the widths of `traffic` and `wiki`: LatTe-Flows against TempFlow."""

from dataclasses import replace
from functools import partial

import torch

from tests.factor_panel import FactorPanel
from tests.speed.timing import median_seconds, peak_gb, report
from tests.support import first_batch, make

SHORT_HORIZON = 4  # a MAF over all series takes seconds a step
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
        samplers = [sampler(name, data, **options) for name, options in LATTE.values()]
        realnvp, *latte = median_seconds(sampler("tempflow-realnvp", data), *samplers)
        print(f"{series} series, {horizon} steps: tempflow-realnvp takes {realnvp:.2f} s")
        for label, seconds in zip(LATTE, latte, strict=True):
            report(f"  {label}", realnvp / seconds, "× as fast", at_least=3)
        data = panel(series, lags, SHORT_HORIZON)
        samplers = [sampler(name, data, **options) for name, options in LATTE.values()]
        maf, *latte = median_seconds(sampler("tempflow-maf", data), *samplers, repeats=1)
        print(f"{series} series, {SHORT_HORIZON} steps: tempflow-maf takes {maf:.2f} s")
        for label, seconds in zip(LATTE, latte, strict=True):
            report(f"  {label}", maf / seconds, "× as fast", at_least=20)
    report("peak memory", peak_gb(), "GB", at_most=2)


if __name__ == "__main__":
    main()
