"""scikit-learn estimators in a checkpoint, in skops's format: unlike a pickle, it holds no code."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from datamodules.errors import InputError, require

# Parts of common estimators that skops leaves to its caller. They hold numbers and no code, but a
# forged tree could make scikit-learn read out of bounds.
TRUSTED = (
    "numpy.dtype",
    "sklearn.calibration._CalibratedClassifier",
    "sklearn.calibration._SigmoidCalibration",
    "sklearn.ensemble._hist_gradient_boosting.predictor.TreePredictor",
    "sklearn.metrics._dist_metrics.EuclideanDistance64",
    "sklearn.neighbors._kd_tree.KDTree",
    "sklearn.neural_network._stochastic_optimizers.AdamOptimizer",
    "sklearn.tree._tree.Tree",
)


def holds_estimator(value: Any) -> bool:
    """Whether it is a scikit-learn estimator, or a list, tuple or dict with one inside."""
    if isinstance(value, dict | list | tuple):
        return any(map(holds_estimator, value.values() if isinstance(value, dict) else value))
    return hasattr(value, "fit") and hasattr(value, "get_params")


def packed(objects: Any, trusted: Sequence[str]) -> Tensor:
    """The objects as bytes. What could not be loaded again is refused now."""
    skops = require("skops.io", "skops")
    content = skops.dumps(objects)
    _refuse_untrusted(skops.get_untrusted_types(data=content), trusted)
    return torch.from_numpy(np.frombuffer(bytearray(content), np.uint8))


def unpacked(saved: Tensor, trusted: Sequence[str]) -> Any:
    """What `packed` was given. Only types that skops, we or the model's class trust are built."""
    skops = require("skops.io", "skops")
    try:
        content = saved.cpu().numpy().tobytes()
        _refuse_untrusted(skops.get_untrusted_types(data=content), trusted)
        return skops.loads(content, trusted=[*TRUSTED, *trusted])
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any way
        raise InputError(f"The estimator in the checkpoint cannot be read: {error!r}") from error


def _refuse_untrusted(found: Sequence[str], trusted: Sequence[str]) -> None:
    if names := [name for name in found if name not in (*TRUSTED, *trusted)]:
        raise InputError(
            f"The fitted estimator holds {', '.join(names)}, which a checkpoint may not load "
            "unasked. If they are your estimator's own, name them in the class's `trusted_types`."
        )
