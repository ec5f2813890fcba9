"""The names of data sets. Nothing is imported until it is used."""

from typing import Any

# A name maps to a class, or to a class and the options that make it that variant.
DATA: dict[str, str | tuple[str, dict[str, Any]]] = {
    "ushcn": "datamodules.ushcn.forecast:USHCN",
    "synthetic": "datamodules.synthetic:Synthetic",
}
