"""How far another CPU's rounding moves short runs, which the gate's paired tolerance must allow.

`python -m measurements.rounding [MODELS]` runs the regression experiment with this CPU's kernels,
and again with those of older CPUs.
"""

import os
import subprocess
import sys
import tempfile

import pandas as pd

from imtsbench import results
from lit_models.metrics.definitions import built_in_metrics

TOUCHY = "dgm2-l,dmm,gru-i,hm-rnn,latte-maf,mlstm-fcn,mr-hdmm,tapnet"
KERNELS = {
    "native": {},
    "avx2": {"ATEN_CPU_CAPABILITY": "avx2", "MKL_CBWR": "AVX2", "ONEDNN_MAX_CPU_ISA": "AVX2"},
    "sse": {
        "ATEN_CPU_CAPABILITY": "default",
        "MKL_CBWR": "COMPATIBLE",
        "ONEDNN_MAX_CPU_ISA": "SSE41",
    },
}


def scores(models: str, kernels: dict[str, str]) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as out:
        line = f"run regression --models {models} --threads 1 --accelerator cpu --wandb disabled"
        command = [sys.executable, "-m", "imtsbench", *line.split(), "--out", out]
        subprocess.run(command, env=os.environ | kernels, check=True, stdout=subprocess.DEVNULL)
        gated = [key for key, metric in built_in_metrics().items() if metric.gated]
        return results(out).set_index(["model", "data.task"]).filter([*gated, "log_loss"])


if __name__ == "__main__":
    models = sys.argv[1] if len(sys.argv) > 1 else TOUCHY
    found = {name: scores(models, kernels) for name, kernels in KERNELS.items()}
    native = found.pop("native")
    moved = {name: (each / native - 1).abs().max(axis=1) for name, each in found.items()}
    print("The largest relative change of a gated metric")
    print(pd.DataFrame(moved).to_string(float_format="{:.1e}".format))
