"""The Python interface of imtsbench. The names in `__all__` are the public ones."""

from imtsbench import shadowing  # noqa: F401 (it must come first)

# isort: split
from datamodules.base import DataModule, Loaded
from datamodules.batch import Batch, Prediction, Query, Series, Target
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import split_by_unit
from datamodules.windowing import sliding_splits
from imtsbench.analysis import check, report, results
from imtsbench.derived import ensemble, evaluate, export, predictions, score
from imtsbench.functions import load_data, load_model, load_trained, predict, run, speed, tune
from lit_models.base import Model
from lit_models.encoder import Encoder
from lit_models.estimator import Estimator
from lit_models.floors.scikit import SklearnModel
from lit_models.layers.noise import Noise
from lit_models.search import Around, OneOf
from lit_models.workings import Mechanism

__all__ = [
    "Around",
    "Batch",
    "DataInfo",
    "DataModule",
    "Encoder",
    "Estimator",
    "InputError",
    "Loaded",
    "Mechanism",
    "Model",
    "Noise",
    "OneOf",
    "Prediction",
    "Query",
    "Samples",
    "Series",
    "SklearnModel",
    "Spans",
    "Splits",
    "Target",
    "Track",
    "check",
    "ensemble",
    "evaluate",
    "export",
    "load_data",
    "load_model",
    "load_trained",
    "predict",
    "predictions",
    "report",
    "results",
    "run",
    "score",
    "sliding_splits",
    "speed",
    "split_by_unit",
    "tune",
]
