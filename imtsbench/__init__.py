"""The Python interface of imtsbench. The names in `__all__` are the public ones."""

from datamodules.base import DataModule
from datamodules.batch import Batch, Prediction, Query, Series, Target
from datamodules.errors import InputError
from datamodules.info import DataInfo
from imtsbench.functions import load_data, load_model, load_trained, predict, results, run
from lit_models.base import Model
from lit_models.encoder import Encoder
from lit_models.estimator import Estimator
from lit_models.layers.noise import Noise
from lit_models.search import Around, OneOf

__all__ = [
    "Around",
    "Batch",
    "DataInfo",
    "DataModule",
    "Encoder",
    "Estimator",
    "InputError",
    "Model",
    "Noise",
    "OneOf",
    "Prediction",
    "Query",
    "Series",
    "Target",
    "load_data",
    "load_model",
    "load_trained",
    "predict",
    "results",
    "run",
]
