"""The names of models and metric families. Nothing is imported until it is used."""

from typing import Any

# A name maps to a class, or to a class and the options that make it that variant.
MODELS: dict[str, str | tuple[str, dict[str, Any]]] = {
    "mean": "lit_models.floors.naive:Mean",
    "last-value": "lit_models.floors.naive:LastValue",
    "seasonal-naive": "lit_models.floors.naive:SeasonalNaive",
    "linear": "lit_models.floors.linear:Linear",
    "lstm": "lit_models.recurrent.plain:LSTM",
    "gru": "lit_models.recurrent.plain:GRU",
    "gru-d": "lit_models.recurrent.gru_d:GRUD",
    "dgm2-l": ("lit_models.mixture.dgm2:DGM2", {"recurrence": "lstm"}),
    "dgm2-o": ("lit_models.mixture.dgm2:DGM2", {"recurrence": "ode"}),
}

# What `DataInfo.extra_metrics` may name.
METRICS: dict[str, str] = {}
